"""A panel with no EDID, whose size only the kernel's command line gives."""
from case import STILL, GuestCase
from machine import wait_for


class Panel(GuestCase):
    display = "VGA,edid=off"
    size = (800, 480)

    def test_the_mode_of_the_command_line_comes_before_the_preferred(self):
        for display in ("kms", "kms-legacy"):
            self.start(f"{STILL} --display {display}")
            self.expect_log("using kms")
            self.assertIn("800x480", self.log())
            self.expect_screen(self.render())
            self.assertEqual(self.finish("TERM"), 0)

    def test_blanking_leaves_black_and_waking_the_whole_picture(self):
        self.start(f"{STILL} --mode 800x480")
        self.expect_screen(self.render())
        self.ctl("blank")
        wait_for("black", lambda: self.machine.screen().getbbox() is None)
        self.ctl("blank off")
        self.expect_screen(self.render())

    def test_a_locked_kiosk_lets_the_machine_suspend_and_stays_locked(self):
        """Without console_suspend the kernel switches consoles first, as it does with efifb."""
        run = self.machine.run
        self.start(f"{STILL} --mode 800x480 --locked")
        self.expect_screen(self.render())
        run("echo N >/sys/module/printk/parameters/console_suspend; "
            "echo 1 >/sys/module/suspend/parameters/pm_test_delay; "
            "echo freezer >/sys/power/pm_test")
        run("timeout 60 sh -c 'echo freeze >/sys/power/state'")
        self.expect_screen(self.render())
        run("echo Another console >/dev/tty2; timeout 60 busybox chvt 2 &")
        self.expect_log("switching back")
        self.expect_screen(self.render())
        self.assertEqual(run("cat /sys/class/tty/tty0/active"), "tty1")
