"""The live picture, input, and the control protocol."""
import json
import socket
import subprocess
from pathlib import Path

from web_fixture import SCENE, VITRINE, WebCase, open_picture, wait_for


class Stream(WebCase):
    def render(self):
        return open_picture(subprocess.run([VITRINE, "render", self.scene, "--size=320x200", "-o-"],
                                           check=True, capture_output=True).stdout)

    def test_a_still_picture_is_exact_and_only_changes_are_sent(self):
        self.scene.write_text(SCENE + "overlay: [{name: a, text: A}, "
                              "{name: b, text: A, at: right}]\n")
        self.start()
        viewer = self.watch()
        viewer.draw_until(self.render())
        self.control("set", values={"a.text": "B", "b.text": "B"})
        self.assertEqual(viewer.draw(), [("JPEG", 64 * 64)] * 2)
        self.assertEqual(viewer.draw(), [("PNG", 64 * 64)] * 2)
        self.assertEqual(viewer.picture, self.screenshot())

    def test_a_turned_screen_is_seen_upright_and_in_full_colour(self):
        self.start("--mode=200x320", "--rotate=90", "--pixel-format=rgb565", self.scene)
        viewer = self.watch()
        viewer.draw_until(self.render())
        self.control("resize", width=130, height=300)
        wait_for("the size", lambda: self.control("status")["display"]["width"] == 130)
        viewer.draw_until(self.screenshot())

    def test_fingers_and_keys_act_as_a_visitors(self):
        self.start()
        home = self.screenshot()
        viewer = self.watch()
        viewer.draw_until(home)
        viewer.drag()
        wait_for("the drag", lambda: self.screenshot() != home)
        for code in ("KeyQ", "Escape", "Enter"):
            viewer.tell(type="key", code=code, down=True)
        wait_for("the way home", lambda: self.screenshot() == home)

    def test_a_viewer_that_takes_nothing_holds_up_nobody(self):
        self.start("--set=camera.orbit=90", self.content)
        stalled, viewer = self.watch(), self.watch()
        for _ in range(20):
            viewer.draw()
        self.control("pause")
        still = self.screenshot()
        count = 1
        while stalled.draw() and not (stalled.is_exact and stalled.picture == still):
            count += 1
        self.assertLess(count, 10, "the frames in between are skipped")

    def test_events_and_refusals_over_http(self):
        self.start()
        link = self.connect()
        link.request("GET", f"/api/events?token={self.token}")
        events = link.getresponse()
        self.addCleanup(events.close)
        self.assertTrue(json.loads(events.readline())["ok"])
        viewer = self.watch()
        viewer.tell(type="down", slot=16, x=160, y=100, time=1)
        viewer.tell(type="up", slot=16, time=1.05)
        self.assertEqual(json.loads(events.readline())["node"], "crate")
        self.assertEqual(self.control("pause", id=7), {"version": 1, "id": 7, "ok": True})
        for body in (" ", "[]", '{"command": "dance"}', '{"command": "play"}\n{"command": "play"}'):
            self.assertEqual(self.fetch("POST", "/api/control", body)[0], 400)
        self.assertTrue(self.control("status")["paused"])

    def test_those_who_hang_up_leave_their_place(self):
        self.start()
        descriptors = Path(f"/proc/{self.process.pid}/fd")
        wait_for("the load to end", lambda: not self.control("status")["loading"])
        before = len(list(descriptors.iterdir()))
        for extra in (b"", b"more than was asked for"):
            for _ in range(3):
                with socket.create_connection(("127.0.0.1", self.port)) as link:
                    link.sendall(f"GET /api/events?token={self.token} HTTP/1.1\r\n"
                                 "Host: localhost\r\n\r\n".encode())
                    reply = link.makefile("rb")
                    wait_for("the reply", lambda: b'"ok"' in reply.readline())
                    reply.close()
                    link.sendall(extra)
                self.watch().link.shutdown()
        wait_for("them to go", lambda: len(list(descriptors.iterdir())) <= before)
