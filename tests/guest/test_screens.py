"""Three screens in one process: two heads of a virtio-gpu, and a bochs card beside it."""
import json
from typing import Any

from PIL import Image

from case import SOCKET, STILL, GuestCase
from machine import wait_for
from touch import Touchscreen

FIRST: dict[str, Any] = {"device": "gpu"}
SECOND = FIRST | {"head": 1}
OTHER_CARD = FIRST | {"device": "bochs"}


class Screens(GuestCase):
    display = ("virtio-gpu-pci,id=gpu,max_outputs=2,edid=off,xres=640,yres=480 "
               "-device bochs-display,id=bochs,xres=640,yres=480")
    first: str  # the names of their connectors
    second: str
    third: str

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        run = cls.machine.run
        cls.first, cls.second, cls.third = (
            name.partition("-")[2] for name in run(
                "cd /sys/class/drm; for card in card?; do "
                "[ $(ls -d $card-* | wc -l) = 2 ] && heads=$card || other=$card; done; "
                "ls -d $heads-*; ls -d $other-*").split())
        run("echo 'ACTION==\"change\", SUBSYSTEM==\"drm\", ENV{HOTPLUG}=\"1\"' "
            ">/etc/udev/rules.d/90-hotplug.rules; udevadm control --reload")
        cls.plug("on")

    @classmethod
    def plug(cls, state):
        cls.machine.run(f"echo {state} >/sys/class/drm/$heads-{cls.second}/status; "
                        "udevadm trigger -c change /dev/dri/$heads")

    def test_a_span_over_two_cards_outlasts_an_unplugged_screen(self):
        whole = self.render(size=(1960, 800))
        parts = ((FIRST, whole.crop((0, 0, 640, 480))),
                 (OTHER_CARD, whole.crop((1320, 0, 1960, 480))),
                 (SECOND, whole.crop((680, 0, 1280, 800)).transpose(Image.Transpose.ROTATE_270)))
        self.start(f"{STILL} --bezel 40 --mode 640x480 --screen {self.first} "
                   f"--screen {self.second} --mode 800x600 --rotate 90 --screen {self.third}")
        for which, part in parts:
            self.expect_screen(part, 1, **which)
        self.plug("off")
        wait_for("the loss", lambda: self.status()["screens"][self.second]["state"] == "waiting")
        before = self.status()["screens"][self.first]["frames"]
        self.plug("on")
        self.expect_log(f"{self.second}: 800x600", 2)
        for which, part in parts:
            self.expect_screen(part, 1, **which)
        self.assertEqual(self.status()["screens"][self.first]["frames"], before)
        self.machine.run("echo Another console >/dev/tty2; busybox chvt 2")
        wait_for("the switch", lambda: self.status()["screens"][self.third]["state"] == "away")
        self.machine.run("busybox chvt 1")
        for which, part in parts:
            self.expect_screen(part, 1, **which)
        self.assertEqual(self.finish("TERM"), 0)

    def test_two_mirror_each_other_and_the_third_has_its_own_content_and_touch(self):
        own = "/job/own.yaml"
        self.machine.run(f"echo '{{background: \"#a03010\"}}' >{own}")
        touches = Touchscreen(self.machine), Touchscreen(self.machine, number=1)
        for touch in touches:
            self.addCleanup(touch.unplug)
        self.start(f"{STILL} --mode 640x480 --screen {self.first} "
                   f"--screen {self.third} --screen side --connector {self.second} "
                   f"--rotate 180 --touch 'panel 1' --file {own}")
        for which in (FIRST, OTHER_CARD):
            self.expect_screen(self.render(), **which)
        self.expect_screen(Image.new("RGB", self.size, "#a03010"), **SECOND)

        def taps(screen):
            events = map(json.loads, (self.machine.job / screen).read_text().splitlines())
            return [(round(e["x"]), round(e["y"])) for e in events if e["event"] == "tap"]

        for screen in (self.first, "side"):
            self.machine.run(f": >/job/{screen}; vitrine ctl --socket {SOCKET} --screen {screen} "
                             f"events >>/job/{screen} &")
            wait_for("the listener",
                     lambda: (self.ctl(f"--screen {screen} tap 1 1"), taps(screen))[1])
        touches[0].tap((0.25, 0.5))
        touches[1].tap((0.125, 0.25))
        wait_for("the taps", lambda: (160, 240) in taps(self.first) and (560, 360) in taps("side"))
        self.assertEqual(set(taps(self.first)), {(1, 1), (160, 240)})
        self.assertEqual(set(taps("side")), {(1, 1), (560, 360)})
