"""Who gets in, and how much they may ask."""
import json
import signal
import socket
import ssl
import subprocess
from pathlib import Path

import websocket

from web_fixture import SCENE, WebCase, wait_for

LOOKING = ["access", "status", "screenshot", "events", "thumbnail"]
CHANGING = [("GET", "scene"), ("PUT", "scene"), ("POST", "scene"), ("PUT", "upload")]


class Access(WebCase):
    def expect_refused_viewer(self, status, *arguments, **options):
        with self.assertRaises(websocket.WebSocketBadStatusException) as refusal:
            self.watch(*arguments, **options)
        self.assertEqual(refusal.exception.status_code, status)

    def test_nothing_of_the_page_is_loaded_unless_it_is_asked_for(self):
        self.launch(self.content)
        self.assertIsNone(json.loads(self.ctl("status", "--json").stdout)["web"])
        self.assertNotRegex(Path(f"/proc/{self.process.pid}/maps").read_text(),
                            "vitrine-web|libwebsockets|libjpeg|libssl")

    def test_every_request_needs_the_token(self):
        self.start()
        self.assertRegex(self.url, r"^http://127\.0\.0\.1:\d+/\?token=[0-9a-f]{32}$")
        self.assertEqual(self.fetch("GET", "/api/status", None, {"Authorization": ""},
                                    token=self.token)[0], 200)
        for self.token in ("x", self.token[:-1], self.token + "0"):
            for method, name in [("GET", name) for name in LOOKING] + CHANGING:
                self.assertEqual(self.fetch(method, f"/api/{name}", "x")[0], 401, name)
            self.assertIn("token", self.control("status")["error"])
            self.expect_refused_viewer(401)
        self.assertIn(b"<title>", self.fetch("GET", "/")[1])

    def test_host_and_origin_must_be_the_kiosks_own(self):
        self.start("--web-host=a.example,lobby.example", self.content)
        for headers, status in [({"Host": "localhost:9000"}, 200), ({"Host": "[::1]:80"}, 200),
                                ({"Host": "lobby.example"}, 200), ({"Host": "other.example"}, 403),
                                ({"Host": "localhost.example"}, 403), ({"Origin": "null"}, 403),
                                ({"Origin": f"http://127.0.0.1:{self.port}"}, 200),
                                ({"Origin": "http://127.0.0.1:1"}, 403)]:
            self.assertEqual(self.fetch("GET", "/api/status", None, headers)[0], status, headers)
        self.expect_refused_viewer(403, origin="http://other.example")

    def test_the_second_token_can_only_watch(self):
        (self.root / "watch").write_text("only-to-watch-with\n")
        self.start("--web-watch-token=watch", self.content)
        secret, self.token = self.token, "only-to-watch-with"
        before = self.screenshot()
        for name in ("access", "status"):
            self.assertNotIn(secret, json.dumps(self.fetch("GET", f"/api/{name}")))
        for method, name in CHANGING:
            self.assertEqual(self.fetch(method, f"/api/{name}", "x")[0], 403)
        for command in ("next", "reload", "pause", "blank", "view", "highlight"):
            self.assertEqual(self.control(command)["error"], "this token can only watch")
        viewer = self.watch()
        viewer.drag()
        viewer.draw_until(before)
        self.assertEqual(self.screenshot(), before)

    def test_tls_with_the_users_certificate(self):
        subprocess.run("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes "
                       "-keyout key -out chain -subj /CN=kiosk -addext subjectAltName=IP:127.0.0.1"
                       .split(), cwd=self.root, check=True, capture_output=True)
        self.start("--web-certificate=chain", "--web-key=key", self.content)
        self.assertTrue(self.url.startswith("https://"))
        self.assertRaises(Exception, self.control, "status")
        self.tls = ssl.create_default_context(cafile=self.root / "chain")
        self.assertEqual(self.screenshot().size, (320, 200))
        self.assertEqual(self.upload("b.yaml", SCENE + "#" * 300000)[0], 200)

    def test_wrong_settings_say_why(self):
        (self.root / "short").write_text("1234\n")
        taken = self.enterContext(socket.create_server(("127.0.0.1", 0))).getsockname()[1]
        for word, status, message in [("--web=kiosk:80", 2, "expected a port"),
                                      ("--web=65536", 2, "expected a port"),
                                      (f"--web={taken}", 1, "in use"),
                                      ("--web-token=short", 1, "short: a token is"),
                                      ("--web-certificate=short", 1, "expected a certificate"),
                                      ("--web-certificate=none", 1, "none: No such file")]:
            result = subprocess.run(self.command("--web=0", word), cwd=self.root, text=True,
                                    capture_output=True, timeout=120)
            self.assertIn(message, result.stderr)
            self.assertEqual(result.returncode, status)

    def test_the_token_outlasts_new_settings(self):
        settings = self.root / "settings"
        settings.write_text("rotate = 0\n")
        self.start("--config=settings", self.content)
        self.watch().draw()
        settings.write_text("rotate = 90\n")
        self.process.send_signal(signal.SIGHUP)
        wait_for("the turn", lambda: '"rotation":90' in
                 self.ctl("status", "--json").stdout.replace(" ", ""))
        self.assertIn(self.token, self.ctl("status").stdout)

    def test_what_is_too_large_is_refused_before_it_is_sent(self):
        self.start("--web-upload-size=1", self.content)
        for method, name, size in [("PUT", "upload", 1 << 20), ("PUT", "scene", 4 << 20),
                                   ("POST", "control", 65536)]:
            status, reply = self.fetch(method, f"/api/{name}", None,
                                       {"Content-Length": str(size + 1)})
            self.assertEqual(status, 413)
            self.assertIn("the limit is", reply["error"])

    def test_viewers_are_counted(self):
        self.start()
        viewers = [self.watch() for _ in range(8)]
        self.expect_refused_viewer(503)
        with self.assertRaises((OSError, websocket.WebSocketException)):
            viewers[0].tell(type="x" * 600)
            while True:
                viewers[0].next_message()

    def test_connections_are_counted(self):
        self.start()
        links = [self.connect() for _ in range(65)]
        for link in links:
            link.connect()
        self.assertIn(b" 503 ", links[-1].sock.recv(100))
        for link in links:
            link.close()

        def is_served():
            try:
                return self.fetch("GET", "/api/status")[0] == 200
            except OSError:
                return False
        wait_for("room", is_served)
