"""The network under the shipped unit: closed as it comes, and opened by the drop-ins."""
import json

from PIL import Image

from case import GuestCase, differ
from machine import wait_for

FOLDER = "/srv/vitrine"
UNITS = "/etc/systemd/system"
CURL = "curl --silent --show-error --fail-with-body --noproxy '*'"
SCENE = "{background: '#203040', lights: [{type: ambient}], nodes: [{shape: box}]}"
# The first message of the stream is the whole picture, as one JPEG after 20 bytes.
WATCH = """
import sys, websocket
link = websocket.create_connection("ws://127.0.0.1:8080/api/stream?token=" + sys.argv[1])
while isinstance(message := link.recv(), str):
    pass
open("/job/frame.jpg", "wb").write(message[20:])
"""


class Page(GuestCase):
    def test_the_drop_in_opens_the_page_and_nothing_else(self):
        run = self.machine.run
        self.install_service(FOLDER)
        run(f"install -d -m 775 -g video {FOLDER}; systemctl start vitrine")
        self.assertIsNone(json.loads(run("vitrine ctl status --json"))["web"])
        self.assertNotEqual(self.machine.attempt(f"{CURL} http://127.0.0.1:8080/")[0], 0)

        run(f"cp /source/systemd/vitrine-web.socket {UNITS}; "
            f"install -D /source/systemd/web.conf {UNITS}/vitrine.service.d/web.conf; "
            "systemctl daemon-reload; systemctl restart vitrine")
        token = json.loads(run("vitrine ctl status --json"))["web"].partition("token=")[2]
        (self.machine.job / "a.yaml").write_text(SCENE)
        run(f"{CURL} -T /job/a.yaml 'http://127.0.0.1:8080/api/upload?name=a.yaml&token={token}'")
        expected = self.render(f"{FOLDER}/a.yaml")
        self.expect_screen(expected)
        (self.machine.job / "watch.py").write_text(WATCH)
        run(f"/usr/bin/python3 /job/watch.py {token}")
        with Image.open(self.machine.job / "frame.jpg") as frame:
            self.assertFalse(differ(frame.reduce(16), expected.reduce(16), 8))
        self.assertNotIn(token, run("journalctl -u vitrine --no-pager"))
        self.assertNotIn("AF_INET", run("systemctl show vitrine -p RestrictAddressFamilies"))

        run("systemctl stop vitrine")
        wait_for("the port to close", lambda: self.machine.attempt(
            "systemctl is-active vitrine-web.socket")[0])

    def test_the_other_drop_in_lets_it_reach_a_broker(self):
        run, drop_ins = self.machine.run, f"{UNITS}/vitrine.service.d"
        config = self.install_service("/source/tests/guest/still.yaml")
        self.addCleanup(run, f"kill $broker; rm -rf {drop_ins}")
        run("printf 'user root\\nlistener 1883 127.0.0.1\\nallow_anonymous true\\n' >/job/broker; "
            "/usr/sbin/mosquitto -c /job/broker >/dev/null 2>&1 & broker=$!")
        run(f"printf 'mqtt = 127.0.0.1\\nname = one\\n' >>{config}; rm -rf {drop_ins}; "
            "systemctl daemon-reload; systemctl start vitrine")
        wait_for("advice", lambda: "needs the drop-in" in run("journalctl -u vitrine --no-pager"))
        run(f"install -D /source/systemd/mqtt.conf {drop_ins}/mqtt.conf; "
            "systemctl daemon-reload; systemctl restart vitrine")
        wait_for("the kiosk", lambda: self.machine.attempt(
            "vitrine ctl --mqtt 127.0.0.1 --name one pause")[0] == 0)
        self.assertTrue(json.loads(run("vitrine ctl status --json"))["paused"])
        run(f"rm -r {drop_ins}; systemctl daemon-reload")
