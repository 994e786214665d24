"""Files as they are downloaded, dropped into the folder of the shipped service."""
import json
import shutil
import unittest
import zipfile

from PIL import Image

from case import GuestCase
from machine import BUILD, SOURCE, wait_for

FOLDER = "/srv/vitrine"
# A bare model turns, in a light that is slow to emulate.
SETTINGS = ("camera.orbit=0", "render.antialias=1", "lights=[{type: ambient}]")
GREEN = (0, 255, 0)
QUAD = """mtllib quad.mtl
usemtl paint
v 0 0 0
v 1 0 0
v 1 1 0
v 0 1 0
vt 0 0
f 1/1 2/1 3/1 4/1
"""


class Downloads(GuestCase):
    def show(self, name):
        """Drops a file of the job's into the empty folder, and gives what comes on screen."""
        run = self.machine.run
        config = self.install_service(FOLDER)
        for setting in SETTINGS:
            run(f"echo 'set = {setting}' >>{config}")
        run(f"rm -rf {FOLDER}; install -d -m 755 {FOLDER}; systemctl start vitrine")
        run(f"install -m 644 /job/{name} {FOLDER}")

        def is_shown():
            status = json.loads(run("vitrine ctl status --json"))
            self.assertNotIn(name, status["last_error"] or "")
            return status["scene"] == f"{FOLDER}/{name}"

        wait_for(name, is_shown)
        options = " ".join(f"--set '{setting}'" for setting in SETTINGS)
        self.expect_screen(self.render(f"{FOLDER}/{name} {options}"))
        self.assertEqual(run("systemctl show vitrine --value -p NRestarts"), "0")
        return self.machine.screen()

    def test_a_zip_with_a_model_and_its_texture(self):
        job = self.machine.job
        Image.new("RGB", (4, 4), GREEN).save(job / "paint.png")
        with zipfile.ZipFile(job / "download.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("license.txt", "Free to use.")
            archive.writestr("source/quad.obj", QUAD)
            archive.writestr("source/quad.mtl", "newmtl paint\nmap_Kd paint.png\n")
            archive.write(job / "paint.png", "textures/paint.png")
        self.assertEqual(self.show("download.zip").getpixel((320, 240)), GREEN)

    @unittest.skipUnless((BUILD / "vitrine-cad.so").exists(), "the CAD module was not built")
    def test_a_step_assembly(self):
        shutil.copy(SOURCE / "tests/import/cad_files/cart.step", self.machine.job)
        screen = self.show("cart.step")
        areas = [count for count, _ in screen.getcolors(screen.width * screen.height)]
        self.assertGreaterEqual(sum(area > 1000 for area in areas), 3, "parts in their colours")
