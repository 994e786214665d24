"""Opening hours inside the service's sandbox, on a kernel whose clock is set."""
import json

from case import STILL, GuestCase
from machine import wait_for

BERLIN = "CET-1CEST,M3.5.0,M10.5.0/3"


class Hours(GuestCase):
    def expect_state(self, state):
        def has_state():
            status = json.loads(self.machine.run("vitrine ctl status --json"))
            return status["display"]["state"] == state

        wait_for(f"the screen to be {state}", has_state)

    def set_clock(self, utc):
        self.machine.run(f"date -u -s '{utc}'")

    def test_the_screen_follows_the_clock(self):
        run = self.machine.run
        config = self.install_service(STILL)
        run(f"echo 'hours = Sun 2:30-17:00' >>{config}; systemctl set-environment 'TZ={BERLIN}'")
        self.set_clock("2027-03-27 12:00")
        run("systemctl start vitrine")
        self.expect_state("blanked")
        self.set_clock("2027-03-28 00:59:57")  # three seconds before 2:00 becomes 3:00
        self.expect_state("showing")
        self.expect_screen(self.render())
        for time, state in (("15:00:01", "blanked"), ("14:58:01", "showing")):
            self.set_clock(f"2027-03-28 {time}")
            self.expect_state(state)
            self.assertEqual(run("date -u +%H:%M"), time[:5])  # it has not waited for the minute
