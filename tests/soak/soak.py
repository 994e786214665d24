#!/usr/bin/python3
"""soak.py PROGRAM SECONDS: keeps a headless kiosk busy, and checks that it does not wear out.

The kiosk goes round a playlist of good and broken files while they are edited, SIGHUP arrives and
clients come and go. `make soak` runs it on vitrine-visited, which adds a visitor's input. Every so
often it is brought to the same plain scene, where its memory, descriptors and threads are counted.
Build with sanitizers to have their reports checked too. The kiosk's messages go to soak.log.

Under a sanitizer only the heap in use is checked, not resident memory. AddressSanitizer keeps every
distinct call stack that has reached malloc, for good, and code without frame pointers gives it new
ones without end: about 2 MB a minute. So run a plain build too, for what malloc does not count.
"""
import json
import os
import random
import re
import shutil
import signal
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

SCENES = Path(__file__).resolve().parents[2] / "scenes"
MODE = "320x180@10"
ROUNDS = 20
STALL_SECONDS = 30
ALLOWED_GROWTH_KB = 2048
ALLOWED_CREEP_KB = 16  # of the heap, in a typical round
PLAYLIST = "duration: 2\nfade: 0.3\nplaylist: [machine.yaml, museum.yaml, folder, lost.glb]\n"
EDITS = (
    "{nodes: [{model: ../part.obj}], camera: {orbit: 20}, overlay: [{title: Ἥλιος الشمس}]}",
    "{lights: [{type: ambient}], nodes: [{shape: torus, spin: 30}], highlight: true}",
    "nodes: [{shape: blob}]",
    "nodes: [{model: ../part.obj",
    "",
)
MODELS = ("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n", "v 0 0\nf 9")


class Sample(NamedTuple):
    heap_kb: int
    resident_kb: int
    descriptors: int
    threads: int


class Client:
    def __init__(self, path: Path) -> None:
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.settimeout(STALL_SECONDS)
        self.socket.connect(str(path))
        self.stream = self.socket.makefile("rb")

    def close(self) -> None:
        self.stream.close()
        self.socket.close()

    def ask(self, command: str, **fields: Any) -> Any:
        self.socket.sendall(json.dumps({"command": command, **fields}).encode() + b"\n")
        reply = json.loads(self.stream.readline())
        self.stream.read(reply.get("bytes", 0))
        return reply


class Soak:
    def __init__(self, program: str, folder: Path) -> None:
        self.folder, self.socket = folder, folder / "control"
        self.chance = random.Random(1)
        self.requests, self.slowest = 0, 0.0
        self.sanitized = False
        self.idlers: list[Client] = []
        shutil.copytree(SCENES, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
        (folder / "folder").mkdir()
        for name, text in (("list.yaml", PLAYLIST), ("part.obj", MODELS[0]), ("empty.conf", ""),
                           ("folder/0.yaml", EDITS[0]), ("rest.yaml", "playlist: [plain.yaml]"),
                           ("plain.yaml", "lights: []")):
            (folder / name).write_text(text, encoding="utf-8")
        self.gauge, theirs = socket.socketpair()
        self.gauge.settimeout(STALL_SECONDS)
        with open("soak.log", "wb") as log, theirs:
            self.kiosk = subprocess.Popen(
                [program, "--config", folder / "empty.conf", "--display", "headless", "--mode",
                 MODE, "--idle", "2", "--socket", self.socket, folder / "list.yaml"],
                stdin=theirs.fileno(), stderr=log)

    def connect(self) -> None:
        deadline = time.monotonic() + STALL_SECONDS
        while not self.socket.exists() and time.monotonic() < deadline:
            time.sleep(0.1)
        self.client = Client(self.socket)

    def ask(self, command: str, **fields: Any) -> Any:
        self.requests += 1
        return self.client.ask(command, **fields)

    def edit(self) -> None:
        path = self.folder / self.chance.choice(("part.obj", "folder/0.yaml", "folder/1.yaml"))
        text = self.chance.choice(MODELS if path.suffix == ".obj" else EDITS)
        way = self.chance.randrange(5)
        if way == 0:
            path.unlink(missing_ok=True)
        elif way < 3:
            path.write_text(text, encoding="utf-8")
        else:
            path.with_suffix(".new").write_text(text, encoding="utf-8")
            path.with_suffix(".new").replace(path)

    def feed(self) -> None:
        for _ in range(100):
            level = self.chance.random()
            self.ask("set", ease=level, values={
                "level.text": f"{level:.1%}", "level-bar.bar": level, "pump.color": [level, 0, 0],
                "liquid.scale": [1, level, 1], "alarm.visible": level > 0.5})

    def command(self) -> None:
        requests: tuple[tuple[str, dict[str, Any]], ...] = (
            ("next", {}), ("previous", {}), ("view", {}), ("pause", {}), ("blank", {}),
            ("load", {"file": str(self.folder / "machine.yaml")}),
            ("set", {"values": {"render.antialias": self.chance.randrange(5)}}))
        command, fields = self.chance.choice(requests)
        self.ask(command, **fields)
        self.ask("play")
        self.ask("blank", on=False)

    def misbehave(self) -> None:
        """Connects, says something or nothing, and never reads."""
        self.idlers.append(Client(self.socket))
        self.idlers[-1].socket.sendall(self.chance.choice((
            b"", b'{"command": "events"}\n', b'{"command": "sta', b"\xff" * 70000,
            b'{"command": "status"}\n' * 1000)))
        if len(self.idlers) > 5:
            self.idlers.pop(0).close()

    def hang_up(self) -> None:
        self.kiosk.send_signal(signal.SIGHUP)

    def check_for_stall(self) -> None:
        """A screenshot needs the loop and the painter both."""
        start = time.monotonic()
        reply = self.ask("screenshot")
        assert reply["ok"], reply["error"]
        self.slowest = max(self.slowest, time.monotonic() - start)

    def work(self, seconds: float) -> None:
        self.ask("load", file=str(self.folder / "list.yaml"))
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            self.chance.choices((self.edit, self.feed, self.command, self.misbehave, self.hang_up),
                                (6, 6, 3, 3, 1))[0]()
            self.check_for_stall()
            time.sleep(self.chance.uniform(0, 0.8))

    def count(self) -> Sample:
        process = Path(f"/proc/{self.kiosk.pid}")
        status = dict(re.findall(r"(\w+):\s+(\d+)", (process / "status").read_text()))
        self.gauge.sendall(b"?")
        heap, sanitized = map(int, self.gauge.recv(64).split())
        self.sanitized = bool(sanitized)
        return Sample(heap // 1024, int(status["RssAnon"]), len(os.listdir(process / "fd")),
                      int(status["Threads"]))

    def rest(self) -> Sample:
        """The least of several counts, since the visitor may start a reload at any moment."""
        while self.idlers:
            self.idlers.pop().close()
        while not self.ask("load", file=str(self.folder / "rest.yaml"))["ok"]:
            time.sleep(0.1)
        counts = []
        for _ in range(10):
            time.sleep(0.1)
            counts.append(self.count())
        return Sample(*(min(column) for column in zip(*counts)))


def find_faults(samples: list[Sample], status: int, sanitized: bool) -> list[str]:
    """The first half is for caches to fill: fonts, the renderer's bins, the allocator's arenas.
    One that fills later takes a single step, whereas a leak adds something in most rounds."""
    quarter = len(samples) // 4
    before, after = (Sample(*(statistics.median_low(column) for column in zip(*part)))
                     for part in (samples[-2 * quarter:-quarter], samples[-quarter:]))
    late = [sample.heap_kb for sample in samples[-2 * quarter - 1:]]
    creep = statistics.median_low(second - first for first, second in zip(late, late[1:]))
    log = Path("soak.log").read_text(errors="replace")
    faults = {
        f"the heap in use creeps by {creep} kB a round": creep > ALLOWED_CREEP_KB,
        f"the heap in use grew from {before.heap_kb} to {after.heap_kb} kB":
            after.heap_kb > before.heap_kb + ALLOWED_GROWTH_KB,
        f"resident memory grew from {before.resident_kb} to {after.resident_kb} kB":
            not sanitized and after.resident_kb > before.resident_kb + ALLOWED_GROWTH_KB,
        "descriptors have leaked": after.descriptors > samples[0].descriptors,
        "threads have leaked": after.threads > samples[0].threads,
        "a sanitizer has reported in soak.log": bool(re.search("Sanitizer|runtime error", log)),
        f"it ended with status {status}": status != 0,
    }
    return [fault for fault, found in faults.items() if found]


def main() -> int:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    samples = []
    with tempfile.TemporaryDirectory(prefix="vitrine-soak-") as folder:
        soak = Soak(sys.argv[1], Path(folder))
        try:
            soak.connect()
            for _ in range(ROUNDS):
                soak.work(float(sys.argv[2]) / ROUNDS)
                samples.append(soak.rest())
                heap, resident, descriptors, threads = samples[-1]
                print(f"{heap} kB in use, {resident} kB resident, {descriptors} descriptors, "
                      f"{threads} threads, {soak.ask('status')['frames']} frames, "
                      f"{soak.requests} requests, slowest screenshot {soak.slowest:.2f} s",
                      flush=True)
            soak.kiosk.terminate()
            faults = find_faults(samples, soak.kiosk.wait(STALL_SECONDS), soak.sanitized)
        except (OSError, ValueError, subprocess.TimeoutExpired) as failure:
            faults = [f"it has stalled or ended ({failure!r}); see soak.log"]
        finally:
            soak.kiosk.kill()
    print("\n".join(faults) or "flat memory, descriptors and threads; no stall; no reports")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
