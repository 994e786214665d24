"""The console, input and the service, on bochs."""
import json
import math
import re
import time

from PIL import Image, ImageChops

from case import STILL, GuestCase
from machine import wait_for
from touch import Tablet, Touchscreen

UNPRIVILEGED = "setpriv --reuid nobody --regid nogroup"


def marker(picture):
    """The middle of the red ball, in shares of the picture, and its width in pixels."""
    red, green, _ = picture.split()
    box = ImageChops.subtract(red, green).point(lambda v: 255 * (v > 40)).getbbox()
    x0, y0, x1, y1 = box or [math.nan] * 4
    return (x0 + x1) / 2 / picture.width, (y0 + y1) / 2 / picture.height, x1 - x0


class Bochs(GuestCase):
    def console(self):
        return self.machine.run("guest-tool console")

    def expect_marker(self, what, condition):
        wait_for(f"the ball to be {what}", lambda: condition(*marker(self.machine.screen())))

    def expect_vt(self, name):
        wait_for(name, lambda: self.machine.run("cat /sys/class/tty/tty0/active") == name)

    def listen_on_console(self):
        """Stands in for a shell on tty1."""
        self.machine.run(": >/job/typed; cat /dev/tty1 >>/job/typed & listener=$!")
        self.addCleanup(self.machine.attempt, "kill $listener; wait $listener")

    def expect_console_to_have_heard_nothing(self):
        typed = self.machine.job / "typed"
        self.machine.press("x")
        self.machine.press("ret")
        wait_for("the keyboard to work again", lambda: typed.read_text().endswith("x\n"))
        self.assertEqual(typed.read_text(), "x\n")

    def count_wakeups(self):
        text = self.machine.run("cat /proc/$vitrine/task/*/status | grep ^voluntary")
        return sum(map(int, re.findall(r"\d+", text)))

    def test_the_screen_equals_render_and_follows_mouse_and_keys(self):
        home = self.render()
        self.listen_on_console()
        self.start(f"{STILL} --idle 0")
        self.expect_screen(home)
        self.assertIn("using kms on /dev/dri/card0 Virtual-1: 640x480", self.log())
        self.assertEqual(self.console(), "graphics muted")

        self.machine.drag((0.4, 0.5), (0.6, 0.5))
        self.expect_marker("on the right", lambda x, y, width: x > 0.6)
        self.machine.press("ret")
        self.expect_screen(home)  # without the pointer, once that has hidden
        self.machine.drag((0.5, 0.5), (0.5, 0.3), "right")
        self.expect_marker("at the top", lambda x, y, width: y < 0.3 and abs(x - 0.5) < 0.02)
        self.machine.button("wheel-up", True)
        self.machine.button("wheel-up", False)
        self.expect_marker("nearer", lambda x, y, width: width > 1.15 * marker(home)[2])
        self.machine.press("left")
        self.expect_marker("on the left", lambda x, y, width: x < 0.48)

        self.machine.press("q")
        self.assertEqual(self.finish(), 0)
        self.assertEqual(self.console(), "text keys")
        self.expect_console_to_have_heard_nothing()

    def test_a_still_scene_sleeps_until_a_mouse_moves(self):
        self.start()
        self.expect_screen(self.render())

        def sleeps():
            before = self.count_wakeups()
            time.sleep(3)
            return self.count_wakeups() == before
        wait_for("three seconds with no thread waking", sleeps)

        def shows_pointer():
            self.machine.move_mouse(1, 1)
            return ImageChops.difference(self.machine.screen(), self.render()).getbbox()
        x0, y0, x1, y1 = wait_for("the pointer", shows_pointer)
        self.assertLess(max(x1 - x0, y1 - y0), 64)

    def test_the_other_back_ends_and_fatal_signals(self):
        for display, signal, status in (("kms-legacy", "TERM", 0), ("fbdev", "SEGV", 139)):
            self.start(f"{STILL} --display {display}")
            self.expect_screen(self.render())
            self.assertIn(f"using {display} on", self.log())
            self.assertEqual(self.console(), "graphics muted")
            self.machine.press("3")
            self.expect_marker("on the left", lambda x, y, width: x < 0.4)
            self.machine.run("kill -KILL $(pidof vtguard)")  # it would stand in
            self.assertEqual(self.finish(signal), status)
            self.assertEqual(self.console(), "text keys")
            self.expect_change(self.render())

    def test_rotation_turns_the_picture_and_the_touchscreen(self):
        home = self.render(size=self.size[::-1]).transpose(Image.Transpose.ROTATE_270)
        self.start(f"{STILL} --rotate 90 --idle 0")
        self.expect_screen(home)
        for plugging in (1, 2):
            touch = Touchscreen(self.machine)
            self.expect_log("added: Test touchscreen", plugging)
            touch.drag(((0.5, 0.4), (0.5, 0.7)))
            self.expect_marker("with the finger", lambda x, y, _: y > 0.6 and abs(x - 0.5) < 0.02)
            touch.tap((0.5, 0.5), times=2)
            self.expect_screen(home)
            touch.drag(((0.5, 0.4), (0.7, 0.35)), ((0.5, 0.6), (0.7, 0.65)))
            self.expect_marker("nearer, and to the right",
                               lambda x, y, width: x > 0.65 and width > 1.4 * marker(home)[2])
            self.machine.press("ret")
            self.expect_screen(home)
            touch.unplug()

    def test_calibration_and_waking_a_blanked_screen(self):
        touch = Touchscreen(self.machine)
        self.addCleanup(touch.unplug)
        self.start(f"{STILL} --calibration '-1 0 1 0 1 0' --idle 0")
        self.expect_screen(self.render())
        self.ctl("blank")
        wait_for("blanking", lambda: self.status()["display"]["state"] == "blanked")
        touch.tap((0.5, 0.5))
        touch.drag(((0.4, 0.5), (0.6, 0.5)))
        self.expect_marker("on the left", lambda x, y, width: x < 0.4)

    def test_two_fingers_on_a_touchpad_zoom(self):
        pad = Touchscreen(self.machine, "touchpad")
        self.addCleanup(pad.unplug)
        self.start()
        self.expect_screen(self.render())

        def scroll_zooms():
            pad.drag(((0.4, 0.6), (0.4, 0.5)), ((0.6, 0.6), (0.6, 0.5)), steps=20)
            return marker(self.machine.screen())[2] > 1.1 * marker(self.render())[2]
        wait_for("a zoom", scroll_zooms)

    def test_a_pen_drags_only_while_it_touches(self):
        tablet = Tablet(self.machine)
        self.addCleanup(tablet.unplug)
        self.start(f"{STILL} --idle 0")
        self.expect_screen(self.render())
        tablet.sweep(0.8, 0.5, touching=False)
        tablet.sweep(0.4, 0.7, touching=True)
        self.expect_marker("on the right", lambda x, y, _: x > 0.6)

    def plug_monitor(self, state):
        self.machine.run(f"echo {state} >/sys/class/drm/card0-Virtual-1/status; "
                         "echo change >/sys/class/drm/card0/uevent")

    def test_a_late_monitor_and_a_replug(self):
        self.plug_monitor("off")
        self.addCleanup(self.plug_monitor, "detect")
        self.start()
        for plugging in (1, 2):
            self.expect_log("waiting for a display", plugging)
            self.plug_monitor("detect")
            self.expect_log("using kms", plugging)
            self.expect_screen(self.render())
            self.plug_monitor("off")

    def switch_away_and_back(self):
        self.expect_screen(self.render())
        self.machine.run("echo Another console >/dev/tty2")
        self.machine.press("ctrl", "alt", "f2")
        self.expect_vt("tty2")
        self.expect_change(self.render())
        self.assertFalse(json.loads(self.machine.run("vitrine outputs --json"))["cards"][0]["busy"])
        self.machine.press("q")
        self.machine.press("ctrl", "alt", "f1")
        self.expect_screen(self.render())
        self.machine.press("3")
        self.expect_marker("on the left", lambda x, y, width: x < 0.4)

    def test_switching_consoles(self):
        for arguments in (STILL, f"{STILL} --display fbdev"):
            self.start(arguments)
            self.switch_away_and_back()
            self.assertEqual(self.finish("TERM"), 0)

    def test_switching_consoles_under_seatd_with_no_groups(self):
        self.machine.run("seatd -u nobody >/dev/null 2>&1 & seatd=$!")
        self.addCleanup(self.machine.attempt, "kill $seatd; wait $seatd")
        wait_for("seatd", lambda: self.machine.run("find /run/seatd.sock -user nobody 2>&-; :"))
        self.start(f"{STILL} --socket none", f"{UNPRIVILEGED} --clear-groups")
        self.expect_log("through libseat")
        self.switch_away_and_back()
        self.machine.run("kill $seatd")
        self.assertEqual(self.finish(), 1)
        self.assertIn("has gone", self.log())

    def test_a_locked_kiosk_stays_until_it_is_killed(self):
        self.start(f"{STILL} --locked")
        self.expect_screen(self.render())
        for keys in (["q"], ["esc"], ["ctrl", "c"], ["ctrl", "alt", "f2"], ["alt", "print", "r"],
                     ["3"]):
            self.machine.press(*keys)
        self.expect_marker("on the left", lambda x, y, width: x < 0.4)
        self.assertEqual(self.console(), "graphics muted")
        self.assertEqual(self.machine.run("cat /sys/class/tty/tty0/active"), "tty1")
        self.machine.run("kill -KILL $(pidof vitrine)")
        self.assertEqual(self.finish(), 137)
        wait_for("the console to be mended", lambda: self.console() == "text keys")

    def test_groups_are_enough_and_their_lack_is_explained(self):
        status, text = self.machine.attempt(f"{UNPRIVILEGED} --clear-groups vitrine --socket none")
        self.assertEqual(status, 1)
        self.assertIn("permission denied", text)
        self.listen_on_console()
        self.start(f"{STILL} --socket none", f"{UNPRIVILEGED} --groups video,input")
        self.expect_screen(self.render())
        self.machine.run("rm -f /run/keys; mkfifo /run/keys; guest-tool keypad </run/keys & "
                         "exec 8>/run/keys")
        self.expect_log("added: Test keypad")
        self.machine.run("echo 1 96 1 0 0 0 1 96 0 0 0 0 >&8; exec 8>&-")  # its Enter key
        self.expect_log("removed: Test keypad")
        self.machine.press("a")
        self.machine.press("q")
        self.assertEqual(self.finish(), 0)
        self.expect_console_to_have_heard_nothing()

    def test_the_console_keeps_its_keys_when_keyboards_are_denied(self):
        self.machine.run("chown nobody /dev/tty1")
        self.addCleanup(self.machine.run, "chown root /dev/tty1")
        self.start(f"{STILL} --socket none </dev/tty1",
                   f"setsid --ctty {UNPRIVILEGED} --groups video")
        self.expect_screen(self.render())
        self.assertIn("add this user to the group input", self.log())
        self.machine.press("ctrl", "c")
        self.assertEqual(self.finish(), 0)

    def test_the_console_keeps_its_keys_without_udev(self):
        self.start(STILL, """unshare -m sh -c 'mount -t tmpfs none /run/udev; exec "$@"' -""")
        self.expect_screen(self.render())
        self.assertEqual(self.console(), "graphics keys")

    def test_a_boot_splash_is_waited_for(self):
        self.machine.run("splash=$(sh -c 'echo $$; exec guest-tool splash' &)")
        self.addCleanup(self.machine.attempt, "kill $splash")
        status, text = self.machine.attempt("vitrine --wait 0 --socket none")
        self.start(f"{STILL} --display fbdev")
        self.expect_log("tty1 belongs to another program")
        self.assertEqual(self.finish("TERM"), 0)
        self.start(f"{STILL} --socket none --wait 600", f"{UNPRIVILEGED} --groups video,input")
        self.expect_log("waiting for a display")
        self.machine.run("kill $splash")
        self.expect_screen(self.render())
        self.assertEqual(status, 1)
        self.assertIn("another program is DRM master", text)

    def service(self, name):
        return self.machine.run(f"systemctl show vitrine --value -p {name}")

    def test_the_shipped_unit(self):
        run = self.machine.run
        config = self.install_service(STILL)
        run("systemd-sysusers /source/systemd/sysusers.d/*")
        run("systemctl start getty@tty1; systemctl enable --now vitrine")
        self.expect_screen(self.render())
        self.assertEqual(run(f"stat -c %U /proc/{self.service('MainPID')}"), "vitrine")
        self.assertEqual(json.loads(run("vitrine ctl status --json"))["scene"], STILL)
        self.assertEqual(self.machine.attempt("systemctl is-active getty@tty1")[1], "inactive")
        self.switch_away_and_back()
        run("systemd-analyze security --threshold=25 --no-pager vitrine")

        for signal in ("KILL", "STOP"):
            pid = self.service("MainPID")
            run(f"kill -{signal} {pid}")
            wait_for("a restart", lambda: self.service("MainPID") not in (pid, "0"))
            self.expect_screen(self.render())
            self.machine.press("3")
            self.expect_marker("on the left", lambda x, y, width: x < 0.4)

        pid = self.service("MainPID")
        self.machine.press("ret")
        self.expect_screen(self.render())
        run("systemctl reload vitrine")
        wait_for("the console to be taken again", lambda: self.console() == "graphics muted")
        self.switch_away_and_back()
        run(f"echo 'rotate = 180' >>{config}; systemctl reload vitrine")
        self.expect_screen(self.render().transpose(Image.Transpose.ROTATE_180))
        run(f"echo 'connector = DP-9' >>{config}; systemctl reload vitrine")
        wait_for("a complaint", lambda: "DP-9" in run("journalctl -u vitrine -p err --no-pager"))
        self.expect_screen(self.render().transpose(Image.Transpose.ROTATE_180))
        self.assertEqual(self.service("MainPID"), pid)

        run("sed -i s/^Restart=always/Restart=no/ /etc/systemd/system/vitrine.service; "
            f"systemctl daemon-reload; kill -KILL {pid}")
        wait_for("the console to be mended", lambda: self.console() == "text keys")

        self.machine.press("alt", "f2")
        self.expect_vt("tty2")
        self.assertNotEqual(self.machine.attempt("systemctl start vitrine")[0], 0)
        self.assertEqual(run("cat /sys/class/tty/tty0/active"), "tty2")
        run(f"echo 'file = {STILL}' >{config}; systemctl start vitrine")
        self.expect_screen(self.render())
