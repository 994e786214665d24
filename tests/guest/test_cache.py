"""The cache, inside the service's sandbox."""
import json
import struct

from PIL import Image

from case import GuestCase, differ
from machine import wait_for

FOLDER = "/var/cache/vitrine/vitrine"
SCENE = "/srv/cloud.yaml"
POINTS = 1_100_000  # enough to be mapped


class CacheTest(GuestCase):
    def write_scene(self):
        header = (f"ply\nformat binary_little_endian 1.0\nelement vertex {POINTS}\n"
                  "property float x\nproperty float y\nproperty float z\nend_header\n")
        points = (struct.pack("<3f", i % 1000, i // 1000, i % 1000 // 100 * 30)
                  for i in range(POINTS))
        (self.machine.job / "cloud.ply").write_bytes(header.encode() + b"".join(points))
        (self.machine.job / "cloud.yaml").write_text(
            "{lights: [{type: ambient}], render: {antialias: 1}, nodes: [{model: cloud.ply}]}")
        self.machine.run("mkdir -p /srv; cp /job/cloud.* /srv; chmod -R a+rX /srv")

    def maps_an_entry(self):
        pid = self.machine.run("systemctl show vitrine --value -p MainPID")
        return ".entry" in self.machine.run(f"cat /proc/{pid}/maps")

    def test_the_service_maps_what_it_kept_and_outlives_its_truncation(self):
        run = self.machine.run
        self.write_scene()
        self.install_service(SCENE)
        run("systemctl start vitrine")
        expected = self.render(f"{SCENE} --cache none")
        self.expect_screen(expected)
        wait_for("two entries", lambda: run(f"ls {FOLDER}").count(".entry") == 2)
        self.assertFalse(self.maps_an_entry())

        run("systemctl stop vitrine; systemctl start vitrine")
        wait_for("the scene", lambda: json.loads(run("vitrine ctl status --json"))["scene"])
        self.expect_screen(expected)
        self.assertTrue(self.maps_an_entry())

        run(f"for entry in {FOLDER}/*; do : >$entry; done")
        self.assertFalse(self.maps_an_entry())
        run("vitrine ctl screenshot /job/shot.png")
        with Image.open(self.machine.job / "shot.png") as shot:
            self.assertFalse(differ(shot.convert("RGB"), expected))
        self.assertEqual(run("systemctl show vitrine --value -p NRestarts"), "0")
