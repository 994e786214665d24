"""The museum exhibit and the machine panel, by touch and through the socket."""
import json
from typing import Any

from PIL import Image

from case import SOCKET, GuestCase, differ
from machine import wait_for
from touch import Touchscreen

SCENES = "/source/scenes"
# The emulator is slow, and these tests are not about the lighting.
PLAIN = ("--set 'lights=[{type: ambient, intensity: 0.3}, {type: directional, "
         "direction: [-1, -2, -2]}]' --set render.antialias=1")

SUN = (0.5, 0.33)
FIRST_BUTTON, SECOND_BUTTON = (0.09, 0.915), (0.25, 0.915)
PUMP_MOTOR = (0.515, 0.665)
BAY = (0.81, 0.84)
ALARM = (0.5, 0.059)


def color_at(screen: Image.Image, point: tuple[float, float]) -> Any:
    return screen.getpixel((int(point[0] * screen.width), int(point[1] * screen.height)))


class Exhibits(GuestCase):
    touchscreen: Touchscreen

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.touchscreen = Touchscreen(cls.machine)

    def open(self, files: str) -> None:
        """Shows the first file as it is at time 0, and starts to collect events."""
        self.start(f"{PLAIN} --duration 0 --fade 0 --set idle=0 --set 'tour=[]' {files}")
        wait_for("the socket", lambda: self.machine.attempt(f"test -S {SOCKET}")[0] == 0)
        self.ctl("pause")
        self.machine.run(f"vitrine ctl --socket {SOCKET} events >/job/events 2>/dev/null &")
        wait_for("events", lambda: self.ctl(f"load {files.split()[0]}") or self.events("scene"))
        self.expect_screen(self.render(f"{PLAIN} {files.split()[0]}"))

    def events(self, kind: str) -> list[Any]:
        lines = (self.machine.job / "events").read_text().split("\n")[:-1]
        return [event for event in map(json.loads, lines) if event["event"] == kind]

    def tap(self, point: tuple[float, float]) -> Any:
        earlier = len(self.events("tap"))
        self.touchscreen.tap(point)
        return wait_for("a tap", lambda: self.events("tap")[earlier:])[0]

    def test_museum(self) -> None:
        self.open(f"{SCENES}/museum.yaml {SCENES}/machine.yaml")
        home = self.machine.screen()
        self.tap(SUN)
        self.assertEqual(self.status()["hotspot"], "sun")
        self.expect_change(home)
        self.assertEqual(self.tap(FIRST_BUTTON)["item"], "home")
        self.expect_screen(home)
        self.assertEqual([(event["name"], event["open"]) for event in self.events("hotspot")],
                         [("sun", True), ("sun", False)])

        self.ctl("view above --ease 0")
        self.ctl("screenshot /job/above.png")
        with Image.open(self.machine.job / "above.png") as picture:
            above = picture.convert("RGB")
        self.assertTrue(differ(above, home))
        self.expect_screen(above)

        self.touchscreen.drag(((0.98, 0.5), (0.5, 0.5)))  # from the edge: a swipe
        wait_for("the next file", lambda: self.status()["scene"].endswith("machine.yaml"))

    def test_machine_panel(self) -> None:
        self.open(f"{SCENES}/machine.yaml")
        self.machine.run(f"{SCENES}/machine-feed.sh 1 --socket {SOCKET}")

        def bay_is_green() -> bool:
            red, green, blue = color_at(self.machine.screen(), BAY)
            return bool(green > 2 * red and green > blue)

        wait_for("the bay to turn green", bay_is_green)

        def alarm_shows() -> bool:
            red, green, _ = color_at(self.machine.screen(), ALARM)
            return bool(red > 3 * green)

        self.ctl("set alarm.visible=true")
        wait_for("the alarm", alarm_shows)
        self.assertEqual(self.tap(SECOND_BUTTON)["item"], "silence")
        wait_for("the alarm to go", lambda: not alarm_shows())

        self.assertEqual(self.tap(PUMP_MOTOR)["node"], "pump")
        self.assertEqual(self.status()["hotspot"], "pump")

        as_nobody = "setpriv --reuid 65534 --clear-groups --regid"
        ask = f"vitrine ctl --socket {SOCKET} status"
        status, output = self.machine.attempt(f"{as_nobody} 65534 {ask}")
        self.assertEqual(status, 1)
        self.assertIn("only its owner and group", output)
        self.machine.run(f"{as_nobody} 0 {ask}")
