"""From the network, nothing outside the content folders is read or written."""
import io
import zipfile

from PIL import Image

from web_fixture import SCENE, TRIANGLE, WebCase

REFUSAL = "outside the content folders"
GREEN = (0, 255, 0)


class Confinement(WebCase):
    def setUp(self):
        super().setUp()
        self.outside = self.root / "content-not"
        self.outside.mkdir()
        (self.outside / "b.yaml").write_text(SCENE)
        (self.outside / "b.obj").write_text(TRIANGLE)
        (self.outside / "b.mtl").write_text("newmtl paint\nKd 0 1 0\n")
        Image.new("RGB", (4, 4), GREEN).save(self.outside / "b.png")
        with zipfile.ZipFile(self.outside / "b.zip", "w") as archive:
            archive.writestr("b.obj", TRIANGLE)
        (self.content / "door").symlink_to(self.outside)
        (self.content / "link.yaml").symlink_to(self.outside / "b.yaml")
        (self.content / ".hidden.yaml").write_text(SCENE)

    def shows_green(self):
        return any(g > 150 and g > 2 * max(r, b) for r, g, b in self.screenshot().getdata())

    def test_no_path_leads_out(self):
        self.start()
        for file in (self.outside / "b.yaml", "content/../content-not/b.yaml", "content/link.yaml",
                     "content/door/b.yaml", "content/.hidden.yaml", "content/door/missing.yaml",
                     "content/missing/../../content-not/b.yaml", "content-not/b.zip/a.yaml"):
            with self.subTest(file):
                self.assertIn(REFUSAL, self.control("load", file=file)["error"])
                self.assertEqual(self.fetch("GET", "/api/thumbnail", file=file)[0], 403)
                self.assertEqual(self.fetch("GET", "/api/scene", file=file)[0], 403)
                self.assertEqual(self.fetch("PUT", "/api/scene", SCENE, file=file)[0], 403)
                self.assertEqual(self.fetch("POST", "/api/scene", "{}", file=file,
                                            section="hotspots")[0], 403)
        for file in (self.outside, "content/door", "content-not/b.zip", "content-not/b.zip/b.obj"):
            self.assertIn(REFUSAL, self.control("load", file=file)["error"])
        self.assertEqual(self.control("status")["scene"], str(self.scene))
        self.assertFalse((self.outside / "missing.yaml").exists())

    def test_a_link_within_the_folders_is_followed(self):
        self.start(f"--content={self.outside}", self.content)
        self.assertTrue(self.control("load", file="content/door/b.obj")["ok"])

    def test_set_names_nothing_outside(self):
        self.start()
        for model in (self.outside / "b.obj", "../content-not/b.obj", "door/b.obj"):
            reply = self.control("set", values={"nodes": f"[{{model: {model}}}]"})
            self.assertIn(REFUSAL, reply["error"])
        from_working_folder = {"nodes": "[{model: content-not/b.obj}]"}
        self.assertFalse(self.control("set", values=from_working_folder)["ok"])

    def test_an_uploaded_scene_names_nothing_outside(self):
        self.start()
        for text in (f"nodes: [{{model: {self.outside}/b.obj}}]", "playlist: [door/b.yaml]",
                     "nodes: [{model: door/b.zip/b.obj}]"):
            self.assertIn(REFUSAL, self.upload("b.yaml", text)[1]["error"])
        self.upload("b.yaml", "overlay: [{image: door/b.png, width: 900}]")
        self.assertIn(REFUSAL, str(self.control("list", of="warnings")["items"]))
        self.assertFalse(self.shows_green())

    def test_an_uploaded_model_names_nothing_outside(self):
        """The first run shows that the colour would arrive, and leaves the cache what it can."""
        model = f"mtllib {self.outside}/b.mtl\nusemtl paint\n{TRIANGLE}"
        (self.content / "c.obj").write_text(model)
        self.start(f"--content={self.outside}", self.content / "c.obj")
        self.assertTrue(self.shows_green())
        self.stop(self.process)
        self.start(self.content / "c.obj")
        self.assertFalse(self.shows_green())

        material = f"newmtl paint\nmap_Kd {self.outside}/b.png\n"
        textured = f"mtllib d.mtl\nusemtl paint\n{TRIANGLE}"
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            archive.writestr("d.obj", textured)
            archive.writestr("d.mtl", material)
            archive.writestr("../content-not/new.txt", "x")
        for name, body in [("d.mtl", material.encode()), ("d.obj", textured.encode()),
                           ("d.zip", packed.getvalue())]:
            self.upload(name, body)
            self.assertFalse(self.shows_green())
        self.assertFalse((self.outside / "new.txt").exists())

    def test_an_upload_has_a_plain_name(self):
        self.start()
        before = self.names()
        for name in ("../b.obj", "door/c.obj", "a\\b.obj", ".b.obj", "a\x1b.obj", "run.sh",
                     "link.yaml", "b" * 300 + ".obj"):
            self.assertIn(self.upload(name, TRIANGLE, replace="yes")[0], (400, 403, 415), name)
        self.assertEqual(self.names(), before)
        self.assertEqual((self.outside / "b.yaml").read_text(), SCENE)

    def test_the_machines_own_user_may_show_any_file(self):
        self.start()
        file = self.outside / "b.yaml"
        self.assertEqual(self.ctl("load", file).returncode, 0)
        self.assertIn(REFUSAL, self.control("set", values={"nodes": "[{model: b.obj}]"})["error"])
        self.assertIn(REFUSAL, self.control("load", file=file)["error"])
        self.assertEqual(self.fetch("GET", "/api/scene", file=file)[0], 403)
        (self.content / "c.yaml").write_text("nodes: [{model: door/b.obj}]")
        self.assertIn(REFUSAL, self.ctl("load", self.content / "c.yaml").stderr)
