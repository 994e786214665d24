"""What the guest's tests share: one machine for a class, and a vitrine to start and look at."""
import json
import re
import unittest
from typing import Any

from PIL import Image, ImageChops

from machine import BUILD, Machine, wait_for

STILL = "/source/tests/guest/still.yaml"
SOCKET = "/run/control"


def differ(a: Image.Image, b: Image.Image, tolerance: int = 0) -> bool:
    return a.size != b.size or any(
        high > tolerance for _, high in ImageChops.difference(a, b).getextrema())


class GuestCase(unittest.TestCase):
    display = "VGA,xres=640,yres=480"
    size = (640, 480)  # which the kernel is given as video=
    machine: Machine
    _renders: dict[str, Image.Image]

    @classmethod
    def setUpClass(cls) -> None:
        cls.machine = Machine(cls.display, "{}x{}".format(*cls.size))
        cls.addClassCleanup(cls.machine.close)
        cls._renders = {}

    def render(self, arguments: str = STILL, size: tuple[int, int] | None = None) -> Image.Image:
        """Drawn in the guest, whose CPU and maths library may round unlike the host's."""
        width, height = size or self.size
        command = f"vitrine render {arguments} --size {width}x{height} -o /job/render.png"
        if command not in self._renders:
            self.machine.run(command)
            with Image.open(self.machine.job / "render.png") as picture:
                self._renders[command] = picture.convert("RGB")
        return self._renders[command]

    def start(self, arguments: str = STILL, wrapper: str = "") -> None:
        """Starts vitrine with no terminal, as over SSH. It is stopped when the test ends."""
        self.machine.run(f": >/job/log; {wrapper} vitrine -v --socket {SOCKET} {arguments} "
                         ">>/job/log 2>&1 & vitrine=$!")
        self.addCleanup(self.machine.attempt,
                        '[ -z "$vitrine" ] || { kill $vitrine; wait $vitrine; vitrine=; }')

    def install_service(self, file: str) -> str:
        """Installs the shipped unit, to show a file; gives the path of its configuration."""
        run = self.machine.run
        config = str(re.findall(r"/\S+/vitrine.conf", run("vitrine --help"))[0])
        run("sed s,@bindir@,/usr/local/bin, /source/systemd/vitrine.service.in "
            f">/etc/systemd/system/vitrine.service; mkdir -p $(dirname {config}); "
            f"echo 'file = {file}' >{config}")
        self.addCleanup(run, f"systemctl stop vitrine; rm {config}")
        self.addCleanup(lambda: print(run("journalctl -u vitrine -o cat --no-pager")))
        return config

    def finish(self, signal: str = "") -> int:
        """Waits for vitrine to end, after sending it a signal if one is named; gives its status."""
        send = f"kill -{signal} $vitrine;" if signal else ""
        return self.machine.attempt(f"{send} set -- $vitrine; vitrine=; wait $1")[0]

    def log(self) -> str:
        return (self.machine.job / "log").read_text(errors="replace")

    def ctl(self, arguments: str) -> str:
        return self.machine.run(f"vitrine ctl --socket {SOCKET} {arguments}")

    def status(self) -> Any:
        return json.loads(self.ctl("status --json"))

    def expect_log(self, text: str, times: int = 1) -> None:
        try:
            wait_for(f"'{text}' in the log", lambda: self.log().count(text) >= times)
        except AssertionError as failure:
            self.fail(f"{failure}:\n{self.log()}")

    def expect_screen(self, expected: Image.Image, tolerance: int = 0, **which: Any) -> None:
        try:
            wait_for("a picture",
                     lambda: not differ(self.machine.screen(**which), expected, tolerance))
        except AssertionError:
            self.machine.screen(**which).save(BUILD / "guest-seen.png")
            expected.save(BUILD / "guest-expected.png")
            self.fail(f"guest-seen.png never became guest-expected.png:\n{self.log()}")

    def expect_change(self, before: Image.Image) -> Image.Image:
        """Waits until more has changed than a pointer could account for."""
        def changed() -> Image.Image | None:
            screen = self.machine.screen()
            same = ImageChops.difference(screen, before).convert("L").histogram()[0]
            return screen if same < 0.98 * before.width * before.height else None

        screen = wait_for("the picture to change", changed)
        assert screen
        return screen
