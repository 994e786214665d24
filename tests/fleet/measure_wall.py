"""Measures how well four boxes keep one scene time over a slow network. It needs root.

It moves into namespaces of its own, which end with it and have no way out. There each box has a
network namespace, a link to the broker through wirefilter, and a clock that is seconds apart from
the others'. Each frame has a scene time and an instant at which it is due on screen. That instant
is brought back to the real clock by the box's known offset, and the scene times are compared.
"""
import argparse
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from fleet_fixture import SCENE, Broker, Kiosk, Process, wait_for

BROKER = "192.0.2.1"
OFFSETS = {"a": 0, "b": 3, "c": 7, "d": 12}  # seconds
HALF_FRAME_MS = 1e3 / 120


def run(command: str) -> None:
    subprocess.run(command.split(), check=True)


def make_link(stack: ExitStack, root: Path, number: int, delay: str) -> tuple[str, ...]:
    """Gives the words that run a command at its far end."""
    near, far, hub = f"near{number}", f"far{number}", root / f"hub{number}"
    for tap in near, far:
        run(f"ip tuntap add {tap} mode tap")
    run(f"ip link set {near} master switch up")
    Process(stack, root / f"hub{number}.log",
            ["sh", "-c", f"sleep infinity | vde_switch --hub --tap {far} --sock {hub}"])
    wait_for("the hub", (hub / "ctl").exists)
    Process(stack, root / f"wire{number}.log",
            ["sh", "-c", f"sleep infinity | wirefilter -v {hub}:tap://{near} -d {delay}"])
    wait_for("the wire", lambda: not any(b"NO-CARRIER" in subprocess.check_output(
        ["ip", "link", "show", tap]) for tap in (near, far)))
    holder = Process(stack, root / "holder.log", ["unshare", "--net", "sleep", "infinity"])
    pid = holder.process.pid
    wait_for("a namespace",
             lambda: not os.path.samefile(f"/proc/{pid}/ns/net", "/proc/self/ns/net"))
    enter = f"nsenter --net=/proc/{pid}/ns/net"
    run(f"ip link set {far} netns {pid}")
    run(f"{enter} ip address add 192.0.2.{10 + number}/24 dev {far}")
    run(f"{enter} ip link set {far} up")
    return tuple(enter.split())


def origin(box: Kiosk, status: Any) -> float:
    """When its scene's time was 0, by the real clock."""
    frame = status["last_frame"]
    return float(frame["microseconds"] / 1e6 - OFFSETS[box.name] - frame["scene_time"])


def find_spread(boxes: list[Kiosk]) -> float | None:
    """In milliseconds. None around a change of scene, which may fall between two questions."""
    statuses = [box.status() for box in boxes]
    if not all(status.get("scene") for status in statuses):
        return None
    times = [status["last_frame"]["scene_time"] for status in statuses]
    if min(times) < 0.1:
        return None
    origins = list(map(origin, boxes, statuses))
    return (max(origins) - min(origins)) * 1e3


def watch(what: str, boxes: list[Kiosk], seconds: float) -> None:
    spreads, end = [], time.monotonic() + seconds
    shown = boxes[0].status()["scenes_shown"]
    while time.monotonic() < end:
        if (spread := find_spread(boxes)) is not None:
            spreads.append(spread)
        time.sleep(1 / 60)
    spreads.sort()
    print(f"{what}: median {spreads[len(spreads) // 2]:.2f} ms, 99th percentile "
          f"{spreads[len(spreads) * 99 // 100]:.2f}, worst {spreads[-1]:.2f} ({len(spreads)} "
          f"samples, {boxes[0].status()['scenes_shown'] - shown} changes of scene)", flush=True)


def await_step(boxes: list[Kiosk]) -> float:
    start = time.monotonic()
    wait_for("the wall", lambda: all(box.status().get("wall", {}).get("in_step") for box in boxes)
             and (spread := find_spread(boxes)) is not None and spread < HALF_FRAME_MS)
    return time.monotonic() - start


def time_round_trip(broker: Broker, enter: tuple[str, ...]) -> None:
    """That the links are as slow as they are meant to be: a connection takes one round trip."""
    subprocess.run([*enter, sys.executable, "-c", f"""
import socket, time
trips = []
for _ in range(41):
    start = time.monotonic()
    socket.create_connection(({BROKER!r}, {broker.port})).close()
    trips.append((time.monotonic() - start) * 1e3)
trips = sorted(trips[1:])
print(f"to the broker and back: {{trips[0]:.1f}} to {{trips[-1]:.1f}} ms, median {{trips[20]:.1f}}")
"""], check=True)


def measure(stack: ExitStack, options: argparse.Namespace) -> None:
    root = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    for name in "ab":
        (root / f"{name}.yaml").write_text(SCENE)
    for command in ("link set lo up", "link add switch up type bridge",
                    f"address add {BROKER}/24 dev switch"):
        run(f"ip {command}")
    broker = Broker(stack, root, host=BROKER)
    links = [make_link(stack, root, number, options.delay) for number in range(len(OFFSETS))]
    time_round_trip(broker, links[0])
    boxes = [Kiosk(stack, root, name, [
        "--mqtt", broker.address, "--wall=test", "--canvas=320x180", "--mode=160x90",
        f"--origin={number % 2 * 160},{number // 2 * 90}", "--set=camera.orbit=30", "--duration=4",
        "a.yaml", "b.yaml"], (*links[number], "unshare", "--time", f"--monotonic={offset}",
                              "--kill-child"))
        for number, (name, offset) in enumerate(OFFSETS.items())]
    for box in boxes:
        stack.callback(box.stop, signal.SIGKILL)  # unshare passes no other signal on
    await_step(boxes)
    watch("four boxes", boxes, options.seconds)
    for role in "follower", "leader":
        leader = boxes[0].status()["wall"]["leader"]
        box = next(box for box in boxes if (box.name == leader) == (role == "leader"))
        box.stop(signal.SIGKILL)
        watch(f"without a {role}", [other for other in boxes if other is not box],
              options.seconds / 6)
        box.start()
        print(f"it was in step {await_step(boxes):.2f} s after its start", flush=True)
    broker.stop(signal.SIGKILL)
    watch("without the broker", boxes, options.seconds / 3)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="of the first and longest part")
    parser.add_argument("--delay", default="5+2", help="ms, and jitter, each way on each link")
    parser.add_argument("--inside", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if not arguments.inside:
        os.execvp("unshare", ["unshare", "--net", "--pid", "--mount-proc", "--kill-child",
                              sys.executable, "-B", *sys.argv, "--inside"])
    with ExitStack() as processes:
        measure(processes, arguments)
