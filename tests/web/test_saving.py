"""Edits and uploads."""
import io
import re
import zipfile
from pathlib import Path

from web_fixture import SCENE, TRIANGLE, WebCase, open_picture, wait_for

BOX = "nodes: [{shape: box}]\n"
SPOT = "{position: [0, 0, 1]}"
VIEW = "top: {fov: 20}"
# Each is a file as it should be afterwards, with what is added between < and >.
INSERTIONS = [
    ("hotspots", f"{BOX}<hotspots:\n  - {SPOT}\n>\n# The end\n"),
    ("hotspots", f"# Ἥλιος ☀\n{BOX}idle: 5<\nhotspots:\n  - {SPOT}\n>"),
    ("hotspots", f"hotspots:  # none yet\n<  - {SPOT}\n>{BOX}"),
    ("hotspots", f"hotspots:\n- {SPOT}  # first\n<- {SPOT}\n># What follows\n{BOX}"),
    ("hotspots", f"Hotspots: &all\n     - position: [1, 1, 1]\n       text: |\n         é\n"
                 f"<     - {SPOT}\n>{BOX}"),
    ("hotspots", f"hotspots: [<{SPOT}>]\n{BOX}"),
    ("hotspots", f"hotspots: [{SPOT}<, {SPOT}>,  # first\n  ]\n{BOX}"),
    ("hotspots", f'{{"nodes": [{{"shape": "box"}}]<, hotspots: [{SPOT}]>}}'),
    ("cameras", f"\ufeff# é\r\ncameras:\r\n    side:\r\n        fov: 9\r\n<    {VIEW}\r\n>"
                "nodes: [{shape: box}]\r\n"),
    ("cameras", f"---\n  {BOX}<  cameras:\n    {VIEW}\n>...\n"),
    ("cameras", f"cameras: {{side: {{}}<, {VIEW}>}}\n{BOX}"),
]


class Saving(WebCase):
    def save(self, text, **query):
        return self.fetch("PUT", "/api/scene", text, file=self.scene, **query)

    def test_an_entry_leaves_every_other_byte_as_it_was(self):
        self.start()
        file = self.content / "b.yaml"
        for section, marked in INSERTIONS:
            with self.subTest(marked):
                head, added, tail = marked.replace(">", "<").split("<")
                file.write_bytes((head + tail).encode())
                reply = self.fetch("POST", "/api/scene", SPOT if section == "hotspots" else VIEW,
                                   file=file, section=section)[1]
                self.assertIsNone(reply.get("error"))
                self.assertEqual(file.read_bytes().decode(), head + added + tail)

    def test_an_edit_is_saved_and_shown(self):
        self.scene.chmod(0o640)
        self.start()
        opened = self.fetch("GET", "/api/scene", file=self.scene)[1]
        self.assertEqual(opened["text"], SCENE)
        text = SCENE.replace("#203040", "#ff0000")
        with open(self.scene) as reader:
            self.assertEqual(self.save(text, version=opened["version"])[0], 200)
            self.assertEqual(reader.read(), SCENE, "the old file is replaced, not written over")
        self.assertEqual(self.scene.read_text(), text)
        self.assertEqual(self.scene.stat().st_mode & 0o777, 0o640)
        wait_for("red", lambda: self.screenshot().getpixel((0, 0)) == (255, 0, 0))

    def test_a_wrong_edit_is_told_by_its_line(self):
        self.start()
        version = self.fetch("GET", "/api/scene", file=self.scene)[1]["version"]
        status, reply = self.save(SCENE.replace("lights", "lihgts"), version=version)
        self.assertEqual(status, 422)
        self.assertRegex(reply["error"], f"^{self.scene}:4:1: .*lihgts")
        self.assertEqual(self.scene.read_text(), SCENE)
        self.assertEqual(self.names(), ["a.yaml"])

    def test_a_newer_file_is_never_overwritten(self):
        self.start()
        version = self.fetch("GET", "/api/scene", file=self.scene)[1]["version"]
        link = self.connect()
        link.request("PUT", f"/api/scene?token={self.token}&file=content/a.yaml&version={version}",
                     BOX[:5], {"Content-Length": str(len(BOX))})
        wait_for("the draft", lambda: len(self.names()) == 2)
        theirs = SCENE.replace("dusk", "dawn")
        self.scene.write_text(theirs)
        link.send(BOX[5:].encode())
        self.assertEqual(link.getresponse().status, 409)
        self.assertEqual(self.save(BOX, version=version)[0], 409)
        self.assertEqual(self.save(BOX)[0], 409)
        self.assertEqual(self.scene.read_text(), theirs)

    def test_an_upload_comes_on_screen(self):
        self.start()
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            archive.writestr("source/part.obj", TRIANGLE)
            archive.writestr("notes.txt", "x" * 3000000)
        name = "Vase & <lid> é+=.zip"
        self.assertEqual(self.upload(name, packed.getvalue())[0], 200)
        self.assertEqual(self.control("status")["scene"], f"{self.content}/{name}")
        self.assertEqual((self.content / name).read_bytes(), packed.getvalue())
        thumbnail = self.fetch("GET", "/api/thumbnail", file=self.content / name)[1]
        self.assertEqual(open_picture(thumbnail).size, (320, 180))

    def test_scans_can_be_uploaded(self):
        self.start()
        seeds = Path(__file__).resolve().parents[1] / "fuzz/seeds"
        members = (seeds / "sog/3.txt").read_bytes().split(b"=== ")[1:]
        sog = {name: body for name, body in (member.split(b"\n", 1) for member in members)}
        for name in "a", "p":
            self.assertEqual(self.upload(f"{name}.webp", sog[name.encode()])[0], 200)
        scans = {"meta.json": re.sub(rb'"([ap])"', rb'"\1.webp"', sog[b"meta.json"]),
                 "b.csv": b"1,2,3\n4,5,6\n",
                 "c.splat": (seeds / "splat/three.splat").read_bytes(),
                 "d.las": (seeds / "las/1.4.las").read_bytes()}
        for name, content in scans.items():
            self.assertEqual(self.upload(name, content)[0], 200, name)
            self.assertEqual(self.control("status")["scene"], f"{self.content}/{name}")

    def test_a_broken_upload_says_why_and_changes_nothing(self):
        (self.content / "b.obj").write_text(TRIANGLE)
        self.start()
        status, reply = self.upload("b.obj", "v 0 0 0\nf 1 2 x\n", replace="yes")
        self.assertEqual(status, 422)
        self.assertIn(f"{self.content}/b.obj:", reply["error"])
        self.assertEqual(self.upload("b.obj", TRIANGLE + "#")[0], 409)
        link = self.connect()
        link.request("PUT", f"/api/upload?token={self.token}&name=c.obj", TRIANGLE,
                     {"Content-Length": "1000"})
        wait_for("the draft", lambda: len(self.names()) == 3)
        link.close()
        wait_for("the draft to go", lambda: self.names() == ["a.yaml", "b.obj"])
        self.assertEqual((self.content / "b.obj").read_text(), TRIANGLE)
        self.assertEqual(self.control("status")["scenes_shown"], 1)
