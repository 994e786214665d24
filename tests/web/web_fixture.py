"""A headless vitrine with its page, in a folder of its own, and clients for it."""
import http.client
import io
import json
import os
import ssl
import struct
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import urlencode, urlsplit

import websocket
from PIL import Image

SOURCE = Path(__file__).resolve().parents[2]
VITRINE = Path(os.environ.get("BUILD_DIR", ".")).resolve() / "vitrine"
DEADLINE_SECONDS = float(os.environ.get("WEB_DEADLINE", 120))  # only there to end a hang

SCENE = """\
# The author's own words.
background: "#203040"   # dusk
camera: {eye: [0, 0, 5], target: [0, 0, 0]}
lights: [{type: ambient}]
nodes:
    - {name: crate, shape: box, size: [2, 2, 2], material: {color: "#c08040"}}
"""
TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n"

T = TypeVar("T")


def wait_for(what: str, check: Callable[[], T]) -> T:
    deadline = time.monotonic() + DEADLINE_SECONDS
    while not (result := check()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {what}")
        time.sleep(0.02)
    return result


def open_picture(data: bytes) -> Image.Image:
    picture = Image.open(io.BytesIO(data)).convert("RGB")
    picture.info.clear()  # or == would compare it
    return picture


class Viewer:
    """Puts the picture together as the page does."""

    def __init__(self, port: int, token: str, **options: Any) -> None:
        self.link = websocket.create_connection(
            f"ws://127.0.0.1:{port}/api/stream?token={token}", DEADLINE_SECONDS,
            http_no_proxy=["127.0.0.1"], **options)
        self.picture = Image.new("RGB", (1, 1))
        self.is_exact = False

    def tell(self, **message: Any) -> None:
        self.link.send(json.dumps(message))

    def next_message(self) -> bytes:
        deadline = time.monotonic() + DEADLINE_SECONDS
        while isinstance(message := self.link.recv(), str):
            if not message:
                raise ConnectionError("the kiosk has hung up")
            assert time.monotonic() < deadline, "gave up waiting for a picture"
        return bytes(message)

    def draw(self) -> list[tuple[str | None, int]]:
        """Takes the next message, and gives the format and the pixel count of each area."""
        message, areas = self.next_message(), []
        width, height, self.is_exact, left, top, count = struct.unpack_from("<6H", message)
        if self.picture.size != (width, height):
            self.picture = Image.new("RGB", (width, height))
        sheet = Image.open(io.BytesIO(message[12 + 8 * count:]))
        for x, y, across, down in struct.iter_unpack("<4H", message[12:12 + 8 * count]):
            self.picture.paste(sheet.crop((x - left, y - top, x - left + across, y - top + down)),
                               (x, y))
            areas.append((sheet.format, across * down))
        self.tell(type="drawn")
        return areas

    def draw_until(self, expected: Image.Image) -> None:
        wait_for("the exact picture",
                 lambda: self.draw() and self.is_exact and self.picture == expected)

    def drag(self) -> None:
        self.tell(type="down", slot=0, x=20, y=20, time=1)
        self.tell(type="move", slot=0, x=80, y=30, time=2)
        self.tell(type="up", slot=0, time=3)


class WebCase(unittest.TestCase):
    """`content` is the content folder, and holds a.yaml. `root` is the folder above it."""

    def setUp(self) -> None:
        self.root = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()
        self.content = self.root / "content"
        self.content.mkdir()
        self.scene = self.content / "a.yaml"
        self.scene.write_text(SCENE)
        self.tls: ssl.SSLContext | None = None

    def command(self, *words: Any) -> list[str]:
        return [str(word) for word in (
            VITRINE, "--config=none", "--display=headless", "--mode=320x200", "--fade=0",
            "--duration=0", "--socket=control", f"--cache={self.root}/cache", *words)]

    def launch(self, *words: Any) -> None:
        with open(self.root / "log", "w") as log:
            self.process = subprocess.Popen(self.command(*words), cwd=self.root, stderr=log)
        self.addCleanup(self.stop, self.process)
        wait_for("a scene", lambda: self.process.poll() is not None
                 or json.loads(self.ctl("status", "--json").stdout or "{}").get("scene"))
        self.assertIsNone(self.process.poll(), (self.root / "log").read_text())

    def start(self, *words: Any) -> None:
        self.launch("--web=0", *words or [self.content])
        self.url = json.loads(self.ctl("status", "--json").stdout)["web"]
        self.port = urlsplit(self.url).port or 0
        self.token = self.url.partition("token=")[2]

    def stop(self, process: "subprocess.Popen[bytes]") -> None:
        process.terminate()
        self.assertEqual(process.wait(DEADLINE_SECONDS), 0, (self.root / "log").read_text())

    def ctl(self, *words: Any) -> "subprocess.CompletedProcess[str]":
        return subprocess.run([VITRINE, "ctl", "--socket=control", *words], cwd=self.root,
                              capture_output=True, text=True)

    def connect(self) -> http.client.HTTPConnection:
        link = (http.client.HTTPSConnection("127.0.0.1", self.port, context=self.tls) if self.tls
                else http.client.HTTPConnection("127.0.0.1", self.port))
        link.timeout = DEADLINE_SECONDS
        self.addCleanup(link.close)
        return link

    def fetch(self, method: str, path: str, body: str | bytes | None = None,
              headers: dict[str, str] | None = None, **query: Any) -> tuple[int, Any]:
        """Gives the status, and the reply's JSON or else its bytes."""
        link = self.connect()
        link.request(method, f"{path}?{urlencode(query)}",
                     body.encode() if isinstance(body, str) else body,
                     {"Authorization": f"Bearer {self.token}"} | (headers or {}))
        response = link.getresponse()
        data = response.read()
        link.close()
        is_json = response.headers["Content-Type"] == "application/json"
        return response.status, json.loads(data) if is_json else data

    def control(self, command: str, **fields: Any) -> Any:
        request = json.dumps({"command": command} | fields, indent=1, default=str)
        return self.fetch("POST", "/api/control", request)[1]

    def upload(self, name: str, body: str | bytes, **query: str) -> tuple[int, Any]:
        return self.fetch("PUT", "/api/upload", body, None, name=name, **query)

    def screenshot(self) -> Image.Image:
        return open_picture(self.fetch("GET", "/api/screenshot")[1])

    def watch(self, token: str | None = None, **options: Any) -> Viewer:
        viewer = Viewer(self.port, token or self.token, **options)
        self.addCleanup(viewer.link.shutdown)
        return viewer

    def names(self) -> list[str]:
        return sorted(os.listdir(self.content))
