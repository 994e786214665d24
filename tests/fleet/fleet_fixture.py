"""A real broker on loopback, headless kiosks on it, and Mosquitto's own clients to watch them."""
import json
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any, TypeVar

SOURCE = Path(__file__).resolve().parents[2]
VITRINE = Path(os.environ.get("BUILD_DIR", ".")).resolve() / "vitrine"
MOSQUITTO = shutil.which("mosquitto") or "/usr/sbin/mosquitto"
DEADLINE_SECONDS = float(os.environ.get("FLEET_DEADLINE", 60))  # only there to end a hang

SCENE = """\
background: "#203040"
camera: {eye: [0, 0, 5], target: [0, 0, 0]}
lights: [{type: ambient}]
nodes:
  - {name: crate, shape: box, size: [2, 2, 2], material: {color: "#c08040"}}
"""

T = TypeVar("T")


def wait_for(what: str, check: Callable[[], T]) -> T:
    deadline = time.monotonic() + DEADLINE_SECONDS
    while not (result := check()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {what}")
        time.sleep(0.01)
    return result


class Process:
    """One that ends with its `stack`, and whose output goes to a file."""

    def __init__(self, stack: ExitStack, log: Path, words: list[Any]) -> None:
        self.log, self.words = log, [str(word) for word in words]
        self.start()
        stack.callback(self.stop)

    def start(self) -> None:
        with open(self.log, "w") as output:
            self.process = subprocess.Popen(self.words, cwd=self.log.parent, stdout=output,
                                            stderr=output, stdin=subprocess.DEVNULL)

    def stop(self, number: int = signal.SIGTERM) -> int:
        self.process.send_signal(number)
        self.process.send_signal(signal.SIGCONT)
        return self.process.wait(DEADLINE_SECONDS)

    def freeze(self) -> None:
        self.process.send_signal(signal.SIGSTOP)

    def thaw(self) -> None:
        self.process.send_signal(signal.SIGCONT)

    def says(self, text: str) -> bool:
        return text in self.log.read_text()


class Broker(Process):
    """`settings` follow a listener on a free port."""

    def __init__(self, stack: ExitStack, root: Path, settings: str = "allow_anonymous true",
                 host: str = "127.0.0.1") -> None:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.address = f"{host}:{self.port}"
        (root / "broker.conf").write_text(
            f"user root\nset_tcp_nodelay true\nlistener {self.port} {host}\n{settings}\n")
        super().__init__(stack, root / "broker.log", [MOSQUITTO, "-c", "broker.conf"])

    def start(self) -> None:
        super().start()
        wait_for("the broker", lambda: self.says(" running") or self.process.poll() is not None)
        assert self.process.poll() is None, self.log.read_text()

    def client(self, program: str, *words: str) -> list[str]:
        return [program, "-h", "127.0.0.1", "-p", str(self.port), *words]

    def publish(self, topic: str, payload: Any, *words: str) -> None:
        text = payload if isinstance(payload, str) else json.dumps(payload)
        subprocess.run(self.client("mosquitto_pub", "-q", "1", "-t", topic, *words,
                                   "-s" if text else "-n"), input=text.encode(), check=True)


class Listener(Process):
    """Hears all that passes the broker, and what it has retained."""

    def __init__(self, stack: ExitStack, root: Path, broker: Broker) -> None:
        super().__init__(stack, root / "heard", broker.client(
            "mosquitto_sub", "-t", "#", "-t", "$SYS/broker/version", "-F", "%t %x"))
        wait_for("a subscription", lambda: self.says("$SYS"))

    def payloads(self) -> list[tuple[str, bytes]]:
        lines = [line.rpartition(" ") for line in self.log.read_text().split("\n")[:-1]]
        return [(topic, bytes.fromhex(payload)) for topic, _, payload in lines]

    def messages(self, topic: str) -> list[Any]:
        return [json.loads(payload) for name, payload in self.payloads() if name == topic]

    def await_count(self, topic: str, count: int) -> list[Any]:
        wait_for(f"{count} on {topic}", lambda: len(self.messages(topic)) >= count)
        return self.messages(topic)


class Kiosk(Process):
    def __init__(self, stack: ExitStack, root: Path, name: str, words: list[Any],
                 prefix: tuple[str, ...] = ()) -> None:
        self.name, self.socket = name, root / f"{name}.sock"
        super().__init__(stack, root / f"{name}.log", [
            *prefix, VITRINE, "--config=none", "--display=headless", "--mode=64x64", "--threads=1",
            "--fade=0", "--duration=0", f"--socket={self.socket}", f"--cache={root}/cache",
            f"--name={name}", *words])

    def exchange(self, command: str, **fields: Any) -> tuple[Any, bytes]:
        """Over its own socket. Gives the reply and what follows it, or nothing if it is not up."""
        with socket.socket(socket.AF_UNIX) as link, link.makefile("rb") as stream:
            link.settimeout(DEADLINE_SECONDS)
            if link.connect_ex(str(self.socket)):
                assert self.process.poll() is None, self.log.read_text()
                return {}, b""
            link.sendall(json.dumps({"command": command} | fields, default=str).encode() + b"\n")
            reply = json.loads(stream.readline())
            return reply, stream.read(reply.get("bytes", 0))

    def ask(self, command: str, **fields: Any) -> Any:
        reply = self.exchange(command, **fields)[0]
        assert reply.get("ok"), reply
        return reply

    def status(self) -> Any:
        return self.exchange("status")[0]

    def scene(self) -> str:
        return Path(self.status().get("scene") or "").name

    def pixels(self) -> bytes:
        return self.exchange("screenshot")[1]


class FleetCase(unittest.TestCase):
    """`content` holds a.yaml, b.yaml and c.yaml. `root` is the folder above it."""

    def setUp(self) -> None:
        self.stack = self.enterContext(ExitStack())
        self.root = Path(self.stack.enter_context(tempfile.TemporaryDirectory())).resolve()
        self.content = self.root / "content"
        self.content.mkdir()
        for name, color in ("a", "#203040"), ("b", "#402020"), ("c", "#204020"):
            (self.content / f"{name}.yaml").write_text(SCENE.replace("#203040", color))
        self.login: list[str] = []
        self.broker = self.start_broker()

    def start_broker(self) -> Broker:
        return Broker(self.stack, self.root)

    def listen(self) -> Listener:
        return Listener(self.stack, self.root, self.broker)

    def launch(self, name: str, *words: Any, files: Path | None = None) -> Kiosk:
        kiosk = Kiosk(self.stack, self.root, name,
                      [f"--mqtt={self.broker.address}", *words, files or self.content])
        self.stack.callback(
            lambda: self.assertIn(kiosk.stop(), (0, -signal.SIGKILL), kiosk.log.read_text()))
        return kiosk

    def start(self, name: str, *words: Any, files: Path | None = None) -> Kiosk:
        kiosk = self.launch(name, *words, files=files)
        wait_for(f"{name} to be listed", lambda: self.fleet().get(name, {}).get("scene"))
        return kiosk

    def ctl(self, *words: Any) -> "subprocess.CompletedProcess[str]":
        return subprocess.run([VITRINE, "ctl", f"--mqtt={self.broker.address}",
                               f"--timeout={DEADLINE_SECONDS}", *self.login, *words],
                              cwd=self.root, capture_output=True, text=True)

    def fleet(self) -> Any:
        return json.loads(self.ctl("--json").stdout)
