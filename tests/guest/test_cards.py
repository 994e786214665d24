"""Drivers that work unlike bochs: virtio-gpu uploads what changed; cirrus has a narrow memory."""
import time

from case import STILL, GuestCase, differ
from machine import wait_for


class Virtio(GuestCase):
    display = "virtio-gpu-pci,xres=648,yres=410,edid=off"
    size = (648, 410)

    def test_partial_updates_add_up_to_the_whole_picture(self):
        moved = "nodes.marker.translate=[2,1,0]"
        for display in ("kms", "kms-legacy"):
            self.start(f"{STILL} --display {display}")
            self.expect_screen(self.render())
            self.ctl("set 'nodes.marker.translate=[-2,-1,0]'")
            self.expect_change(self.render())
            self.ctl(f"set '{moved}'")
            self.expect_screen(self.render(f"{STILL} --set '{moved}'"))
            self.assertEqual(self.finish("TERM"), 0)

    def test_the_rate_is_capped_though_flips_end_at_once(self):
        self.start(f"{STILL} --set camera.orbit=30")
        self.expect_log("using kms")
        wait_for("the turntable", lambda: self.machine.attempt(
            "vitrine ctl --socket /run/control status")[0] == 0)
        started, first = time.monotonic(), self.status()["frames"]
        last = wait_for("frames", lambda: (n := self.status()["frames"]) > first + 10 and n)
        self.assertLess(last - first, 61 * (time.monotonic() - started))


class Cirrus(GuestCase):
    display = "cirrus-vga"

    def test_every_back_end_and_depth(self):
        for arguments, bits in (("", 24), ("--display kms-legacy --pixel-format rgb565", 16),
                                ("--display fbdev", 16)):
            self.start(f"{STILL} --mode 640x480 {arguments}")
            self.expect_screen(self.render(), tolerance=0 if bits == 24 else 12)
            self.assertIn(f"{bits} bits of colour", self.log())
            if bits == 16:
                backdrop = self.machine.screen().crop((0, 0, 16, 16))
                self.assertGreater(len(backdrop.getcolors()), 1, "it is not dithered")
            self.assertEqual(self.finish("TERM"), 0)
            wait_for("the console", lambda: differ(self.machine.screen(), self.render(), 12))

    def test_a_services_card_comes_late_and_is_replaced(self):
        run = self.machine.run
        run("card=$(readlink -f /sys/class/drm/card?/device); driver=$(readlink -f $card/driver)")
        for arrival in (1, 2):
            run("echo ${card##*/} >$driver/unbind")
            if arrival == 1:
                self.start(f"{STILL} --mode 640x480", "NOTIFY_SOCKET=/run/none")
            self.expect_log("waiting for a display", arrival)
            self.assertEqual(run("guest-tool console") == "text keys", arrival == 1)
            run("echo ${card##*/} >$driver/bind")
            self.expect_log("using kms on", arrival)
            self.expect_screen(self.render())
        self.machine.press("3")
        self.expect_change(self.render())
        self.machine.press("ret")
        self.expect_screen(self.render())
