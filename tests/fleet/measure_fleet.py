"""Starts many small kiosks on one broker on loopback, and times how long all take to answer."""
import argparse
import json
import re
import signal
import statistics
import subprocess
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from fleet_fixture import SCENE, VITRINE, Broker, Kiosk, Process, wait_for


def ctl(broker: Broker, *words: str) -> "subprocess.CompletedProcess[str]":
    return subprocess.run([VITRINE, "ctl", "--verbose", "--mqtt", broker.address, *words],
                          capture_output=True, text=True, check=True)


def await_all(broker: Broker, count: int) -> float:
    def are_listed() -> bool:
        time.sleep(0.1)
        statuses = json.loads(ctl(broker, "--json").stdout).values()
        return sum(bool(status.get("scene")) for status in statuses) == count

    start = time.monotonic()
    wait_for("the fleet", are_listed)
    return time.monotonic() - start


def time_request(broker: Broker, *words: str) -> None:
    answered, whole = [], []
    for _ in range(9):
        start = time.monotonic()
        found = re.search(r"answered in ([\d.]+) ms", ctl(broker, "--name=all", *words).stderr)
        whole.append((time.monotonic() - start) * 1e3)
        answered.append(float(found[1]) if found else float("nan"))
    print(f"{' '.join(words)}: all answered in {statistics.median(answered):.0f} ms "
          f"(worst of 9: {max(answered):.0f}); the whole command {statistics.median(whole):.0f} ms")


def kilobytes(process: Process) -> int:
    """Its share of the memory that it has in common with others."""
    text = Path(f"/proc/{process.process.pid}/smaps_rollup").read_text()
    return int(re.findall(r"Pss: +(\d+)", text)[0])


def measure(stack: ExitStack, count: int) -> None:
    root = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    for name in "ab":
        (root / f"{name}.yaml").write_text(SCENE)
    broker = Broker(stack, root)
    empty = kilobytes(broker)
    kiosks = [Kiosk(stack, root, f"k{number}", ["--mqtt", broker.address, "a.yaml", "b.yaml"])
              for number in range(count)]
    await_all(broker, count)
    print(f"{count} kiosks, of {statistics.mean(map(kilobytes, kiosks)) / 1024:.1f} MB each; "
          f"the broker has grown by {(kilobytes(broker) - empty) / count:.1f} kB for each")
    status = json.dumps(json.loads(ctl(broker, "--json").stdout)["k0"], separators=(",", ":"))
    print(f"a status has {len(status)} bytes")
    for words in ["status"], ["set", "crate.scale=0.5"], ["next"]:
        time_request(broker, *words)
    broker.stop(signal.SIGKILL)
    broker.start()
    print(f"all were back {await_all(broker, count):.1f} s after the broker restarted")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kiosks", type=int, default=100)
    with ExitStack() as processes:
        measure(processes, parser.parse_args().kiosks)
