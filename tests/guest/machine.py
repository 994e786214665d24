"""A real Linux console under QEMU's emulator: DRM, fbdev, virtual terminals, udev and systemd.

It has no network. It sees the host's /usr read-only, the built programs in /usr/local/bin, the
source folder's scenes/, systemd/ and tests/guest/ under /source, and `Machine.job` as /job.
"""
import json
import os
import shlex
import socket
import subprocess
import tarfile
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TextIO, TypeVar

from PIL import Image

import boot

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("BUILD_DIR", ".")).resolve()
PROGRAMS = ("vitrine", "vitrine-import", "guest-tool")
# Only there to end a hang: the emulator may be sharing its CPUs with a build.
DEADLINE_SECONDS = float(os.environ.get("GUEST_DEADLINE", 240))
KERNEL_OPTIONS = ("console=ttyS0 quiet panic=-1 mitigations=off no_timer_check "
                  "vt.global_cursor_default=0 systemd.default_timeout_start_sec=600 "
                  + " ".join(f"systemd.mask=systemd-{name}.service" for name in (
                      "binfmt", "hwdb-update", "journal-catalog-update", "tmpfiles-setup",
                      "firstboot", "sysusers", "sysctl")) + " systemd.mask=ldconfig.service")

T = TypeVar("T")


def wait_for(what: str, check: Callable[[], T]) -> T:
    """Polls until `check` gives something true, and returns that."""
    deadline = time.monotonic() + DEADLINE_SECONDS
    while not (result := check()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {what}")
        time.sleep(0.2)
    return result


def pack_root(path: Path) -> None:
    with tarfile.open(path, "w", format=tarfile.GNU_FORMAT) as archive:
        for name in PROGRAMS:
            archive.add(BUILD / name, f"usr/local/bin/{name}")
        for module in BUILD.glob("vitrine-*.so"):
            archive.add(module, f"usr/local/bin/{module.name}")
        for name in ("scenes", "systemd", "tests/guest"):
            archive.add(SOURCE / name, f"source/{name}")
        for name in ("/etc/ld.so.cache", "/etc/fonts", "/var/cache/fontconfig"):
            if Path(name).exists():
                archive.add(name)


class Machine:
    def __init__(self, display: str, video: str) -> None:
        """`display` is one of QEMU's devices, with its options; `video` is the kernel's video=."""
        self._scratch = tempfile.TemporaryDirectory(prefix="vitrine-guest-")
        self._folder = Path(self._scratch.name)
        self.job = self._folder / "job"
        self.job.mkdir()
        pack_root(self.job / "root.tar")
        kernel = boot.prepare(self._folder)
        command = f"""qemu-system-x86_64 -accel tcg -cpu Nehalem
            -smp 1 -m 1024 -nodefaults -display none -no-reboot -initrd initrd
            -kernel {shlex.quote(str(kernel))} -append '{KERNEL_OPTIONS} video={video}'
            -device {display}
            -device virtio-keyboard-pci -device virtio-mouse-pci -device virtio-tablet-pci
            -serial file:console.log -chardev socket,id=shell,path=shell,server=on,wait=off
            -serial chardev:shell -qmp unix:qmp,server=on,wait=off -S
            -virtfs local,path=/usr,mount_tag=usr,security_model=none,readonly=on,multidevs=remap
            -virtfs local,path=job,mount_tag=job,security_model=none"""
        self._qemu = subprocess.Popen(shlex.split(command), cwd=self._folder,
                                      stdin=subprocess.DEVNULL)
        try:
            self._shell, self._monitor = self._connect("shell"), self._connect("qmp")
            self._monitor.readline()
            self.qmp("qmp_capabilities")
            self.qmp("cont")
            if not self._shell.readline():
                raise OSError("QEMU has ended")
        except BaseException:
            print((self._folder / "console.log").read_text(errors="replace"))
            self.close()
            raise

    def _connect(self, name: str) -> TextIO:
        with socket.socket(socket.AF_UNIX) as link:
            link.settimeout(DEADLINE_SECONDS + 240)
            wait_for("QEMU", lambda: self._qemu.poll() is not None
                     or link.connect_ex(str(self._folder / name)) == 0)
            return link.makefile("rw", errors="replace")

    def close(self) -> None:
        self._qemu.kill()
        self._qemu.wait()
        for name in ("_shell", "_monitor"):
            if hasattr(self, name):
                getattr(self, name).close()
        self._scratch.cleanup()

    def attempt(self, command: str) -> tuple[int, str]:
        """Runs a line in the guest's one shell, as root, and gives its exit status and output."""
        self._shell.write(f"command eval {shlex.quote(command)} </dev/null; "
                          "printf '\\n@@%s\\n' $?\n")
        self._shell.flush()
        output = ""
        for line in self._shell:
            if line.startswith("@@"):
                return int(line[2:]), output.strip()
            output += line
        raise OSError("the guest has stopped")

    def run(self, command: str) -> str:
        status, output = self.attempt(command)
        if status:
            raise AssertionError(f"`{command}` ended with {status}: {output}")
        return output

    def qmp(self, command: str, **arguments: Any) -> None:
        self._monitor.write(json.dumps({"execute": command, "arguments": arguments}) + "\n")
        self._monitor.flush()
        while "event" in (reply := json.loads(self._monitor.readline())):
            pass
        if "error" in reply:
            raise OSError(reply["error"]["desc"])

    def screen(self, **which: Any) -> Image.Image:
        """Of several, one is named by the id of its `device`, and its `head`."""
        self.qmp("screendump", filename="screen.ppm", **which)
        with Image.open(self._folder / "screen.ppm") as picture:
            return picture.convert("RGB")

    def _send(self, kind: str, *events: dict[str, Any]) -> None:
        self.qmp("input-send-event", events=[{"type": kind, "data": data} for data in events])

    def press(self, *keys: str) -> None:
        """Presses keys together, by QEMU's names: press("ctrl", "alt", "f2")."""
        for down, order in ((True, keys), (False, keys[::-1])):
            for key in order:
                self._send("key", {"key": {"type": "qcode", "data": key}, "down": down})

    def point(self, x: float, y: float) -> None:
        """Moves the tablet's pointer; positions run from 0 to 1."""
        self._send("abs", {"axis": "x", "value": int(32767 * x)},
                   {"axis": "y", "value": int(32767 * y)})

    def move_mouse(self, dx: int, dy: int) -> None:
        self._send("rel", {"axis": "x", "value": dx}, {"axis": "y", "value": dy})

    def button(self, name: str, down: bool) -> None:
        self._send("btn", {"button": name, "down": down})

    def drag(self, start: tuple[float, float], end: tuple[float, float],
             button: str = "left") -> None:
        self.point(*start)
        self.button(button, True)
        self.point(*end)
        self.run("sleep 0.15")  # by the guest's clock, or it would be a fling
        self.button(button, False)
