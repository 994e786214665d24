"""Thumbnails made by GNOME's own library, which runs the entry under bubblewrap and seccomp.

That sandbox shows only /usr. So the tests first enter one of their own, in which the build stands
in for /usr/local."""
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import gi
from PIL import Image

gi.require_version("GnomeDesktop", "3.0")
from gi.repository import Gio, GLib, GnomeDesktop  # noqa: E402

TOP = Path(__file__).resolve().parents[2]
MODELS = Path("/usr/share/assimp/models")
SEEDS = TOP / "tests/fuzz/seeds"
SAMPLES = {
    "model/gltf-binary": MODELS / "glTF2/BoxTextured-glTF-Binary/BoxTextured.glb",
    "model/gltf+json": MODELS / "glTF2/BoxTextured-glTF-Embedded/BoxTextured.gltf",
    "model/obj": MODELS / "OBJ/WusonOBJ.obj",
    "model/stl": MODELS / "STL/Spider_binary.stl",
    "model/3mf": MODELS / "3MF/box.3mf",
    "model/vnd.collada+xml": MODELS / "Collada/duck.dae",
    "model/x-zae": MODELS / "Collada/duck.zae",
    "model/x-ply": MODELS / "PLY/Wuson.ply",
    "model/x-off": MODELS / "OFF/Wuson.off",
    "model/x-fbx": MODELS / "FBX/spider.fbx",
    "model/x-amf": MODELS / "AMF/test1.amf",
    "image/x-3ds": MODELS / "3DS/fels.3ds",
    "image/x-lwo": MODELS / "LWO/LWO2/boxuv.lwo",
    "model/x-splat": SEEDS / "splat/three.splat",
    "model/x-spz": SEEDS / "spz/3.spz",
    "application/vnd.las": SEEDS / "las/1.4.las",
    "model/x-pcd": SEEDS / "pcd/binary.pcd",
    "model/x-pts": SEEDS / "xyz/counted.pts",
    "model/x-xyz": SEEDS / "xyz/plain.xyz",
}
CAD_SAMPLES = {
    "model/step": TOP / "tests/import/cad_files/cart.step",
    "model/iges": TOP / "tests/import/cad_files/tubes.igs",
}


def type_of(path):
    attribute = Gio.FILE_ATTRIBUTE_STANDARD_CONTENT_TYPE
    return Gio.File.new_for_path(str(path)).query_info(attribute, 0).get_content_type()


class Thumbnails(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.factory = GnomeDesktop.DesktopThumbnailFactory.new(
            GnomeDesktop.DesktopThumbnailSize.LARGE)

    def thumbnail(self, path):
        picture = self.factory.generate_thumbnail(path.as_uri(), type_of(path))
        self.assertTrue(picture.get_has_alpha())
        return Image.frombytes("RGBA", (picture.get_width(), picture.get_height()),
                               picture.get_pixels(), "raw", "RGBA", picture.get_rowstride())

    def expect_model(self, path):
        picture = self.thumbnail(path)
        self.assertEqual(picture.size, (256, 256))
        plain = picture.getchannel("A").point([0] * 16 + [255] * 240)  # splats have a haze
        left, top, right, bottom = plain.getbbox()
        self.assertGreater(max(right - left, bottom - top), 224)
        self.assertGreater(min(left, top, 256 - right, 256 - bottom), 0)

    def test_every_type_is_recognised_and_drawn(self):
        has_cad = Path("/usr/local/bin/vitrine-cad.so").exists()
        for name, path in (SAMPLES | (CAD_SAMPLES if has_cad else {})).items():
            with self.subTest(name):
                self.assertEqual(type_of(path), name)
                self.expect_model(path)

    def test_any_name_will_do(self):
        for name in "-o it's 100%.GLB", "figure.vrm", "no suffix":
            with self.subTest(name):
                self.expect_model(Path(shutil.copy(SAMPLES["model/gltf-binary"],
                                                   self.folder / name)))

    def test_a_damaged_file_gets_none(self):
        path = self.folder / "cut.glb"
        path.write_bytes(SAMPLES["model/gltf-binary"].read_bytes()[:100])
        with self.assertRaises(GLib.Error):
            self.thumbnail(path)


def run_with_build_installed():
    with tempfile.TemporaryDirectory() as folder:
        local = Path(folder)
        for name in "bin", "share/thumbnailers", "share/mime/packages":
            (local / name).mkdir(parents=True)
        entry = Path("desktop/vitrine.thumbnailer").read_text()
        (local / "share/thumbnailers/vitrine.thumbnailer").write_text(
            re.sub(r"Exec=\S+", "Exec=/usr/local/bin/vitrine", entry))
        shutil.copy(TOP / "desktop/vitrine.xml", local / "share/mime/packages")
        subprocess.run(["update-mime-database", local / "share/mime"], check=True,
                       capture_output=True)
        return subprocess.run(
            ["bwrap", "--dev-bind", "/", "/", "--ro-bind", local, "/usr/local",
             "--ro-bind", ".", "/usr/local/bin", sys.executable, "-B", *sys.argv],
            env={"PATH": os.defpath, "HOME": folder, "BUILD_IS_INSTALLED": "1"}).returncode


if __name__ == "__main__":
    if "BUILD_IS_INSTALLED" not in os.environ:
        sys.exit(run_with_build_installed())
    unittest.main()
