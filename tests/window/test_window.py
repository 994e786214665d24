"""The built program in a window, held against what `vitrine render` draws."""
import json
import shutil
import subprocess
import unittest
from pathlib import Path

from PIL import Image

from desktops import (PATIENCE_SECONDS, SCREEN, X11, HeadlessWayland, NestedWayland, stop,
                      wait_for)

VITRINE = str(Path("vitrine").resolve())
SIZE = (400, 300)
RED_LAMP = ("--set", "overlay.lamp.color=#ff0000")


class Case(unittest.TestCase):
    make_desktop: type

    def setUp(self):
        self.desktop = self.make_desktop()
        self.addCleanup(self.desktop.close)
        self.scene = self.desktop.folder / "scene.yaml"
        shutil.copy(Path(__file__).with_name("scene.yaml"), self.scene)

    def vitrine(self, *words, **variables):
        return subprocess.run([VITRINE, *map(str, words)], capture_output=True, text=True,
                              env={**self.desktop.environment, **variables},
                              timeout=PATIENCE_SECONDS)

    def status(self):
        return json.loads(self.vitrine("ctl", "status", "--json").stdout or "{}")

    def show(self, *options, size=SIZE):
        self.program = subprocess.Popen(
            [VITRINE, "--config", "none", "--mode", "%dx%d" % size, *options, self.scene],
            env=self.desktop.environment, start_new_session=True)
        self.addCleanup(stop, self.program)
        wait_for("the scene", lambda: self.status().get("scene"))

    def render(self, *options, size=SIZE, scene=None):
        path = self.desktop.folder / "expected.png"
        result = self.vitrine("render", scene or self.scene, "-o", path, "--size", "%dx%d" % size,
                              *options)
        self.assertEqual(result.returncode, 0, result.stderr)
        picture = Image.open(path).convert("RGB")
        picture.info.clear()  # which == compares too
        return picture

    def expect(self, picture):
        wait_for("the picture", lambda: self.desktop.picture() == picture)

    def expect_inside(self, picture):
        """Wayland does not say where a window is."""
        def is_there():
            screen = self.desktop.picture()
            start = screen.tobytes().find(picture.tobytes()[:3 * picture.width])
            y, x = divmod(start // 3, screen.width)
            part = screen.crop((x, y, x + picture.width, y + picture.height))
            return start >= 0 and part.tobytes() == picture.tobytes()
        wait_for("the picture", is_there)

    def expect_end(self):
        self.assertEqual(self.program.wait(PATIENCE_SECONDS), 0)


class OnX11(Case):
    make_desktop = X11

    def point(self, x, y, *more):
        self.desktop.xdotool("mousemove", "--window", self.desktop.window().id, x, y, *more)

    def test_it_shows_what_render_draws_at_every_size(self):
        self.show()
        self.assertEqual(self.status()["display"]["backend"], "window")
        self.expect(self.render())
        self.desktop.xdotool("windowsize", self.desktop.window().id, 251, 333)
        self.expect(self.render(size=(251, 333)))
        self.desktop.xdotool("key", "F11")
        self.expect(self.render(size=SCREEN))
        self.desktop.xdotool("key", "F11")
        self.expect(self.render(size=(251, 333)))

    def test_it_comes_back_after_being_hidden(self):
        self.show()
        self.expect(self.render())
        window = self.desktop.window().id
        self.desktop.xdotool("windowminimize", "--sync", window, "windowactivate", "--sync", window)
        self.expect(self.render())

    def test_the_mouse_and_keys_are_a_visitors(self):
        self.show()
        self.point(50, 50, "click", 1)
        home = self.render(*RED_LAMP)
        self.expect(home)
        for stroke in (("mousedown", 1, "mousemove_relative", 60, 0, "sleep", 0.2, "mouseup", 1),
                       ("click", 4)):
            self.point(200, 200, *stroke)
            wait_for("the camera to move", lambda: self.desktop.picture() != home)
            self.desktop.xdotool("key", "Return")
            self.expect(home)
        self.desktop.xdotool("key", "q")
        self.expect_end()

    def test_clicks_turn_with_the_picture(self):
        self.show("--rotate", "90")
        self.point(SIZE[0] - 50, 50, "click", 1)
        self.expect(self.render(*RED_LAMP, size=SIZE[::-1]).rotate(-90, expand=True))

    def test_a_dropped_file_opens_and_reloads_when_it_is_saved(self):
        self.show()
        other = self.desktop.folder / "zweite Szene ä.yaml"
        other.write_text(self.scene.read_text().replace("box", "sphere"))
        self.desktop.drop(other, self.scene)
        self.expect(self.render(scene=other))
        other.write_text(self.scene.read_text().replace("#203040", "#504030"))
        self.expect(self.render(scene=other))

    def test_closing_it_ends_even_a_locked_kiosk(self):
        self.show("--locked", "--no-input")
        self.desktop.close_window()
        self.expect_end()

    def test_it_ends_with_the_desktop(self):
        self.show()
        self.expect(self.render())
        self.desktop.server.kill()
        self.assertIn(self.program.wait(PATIENCE_SECONDS), (0, 1))

    def test_other_displays_do_not_load_sdl(self):
        self.show("--display", "headless")
        self.assertNotIn("libSDL2", Path(f"/proc/{self.program.pid}/maps").read_text())

    def test_an_option_for_the_console_opens_no_window(self):
        result = self.vitrine("--config", "none", "--device", self.scene, "--vt", "none")
        self.assertEqual(result.returncode, 1)
        self.assertIn(str(self.scene), result.stderr)

    def test_a_missing_desktop_is_named(self):
        result = self.vitrine("--config", "none", "--display", "window", DISPLAY="")
        self.assertEqual(result.returncode, 1)
        self.assertIn("there is no desktop", result.stderr)


class OnWayland(Case):
    make_desktop = NestedWayland

    def test_it_fills_the_screen_and_takes_input(self):
        self.show()
        # Weston follows the X pointer's moves, not its place. Opposite corners line the two up.
        self.desktop.xdotool("mousemove", *SCREEN, "mousemove", 0, 0, "mousemove", *SCREEN)
        self.expect_inside(self.render())
        self.desktop.xdotool("key", "F11")
        above_pointer = (0, 0, SCREEN[0], SCREEN[1] - 50)
        self.expect_inside(self.render(size=SCREEN).crop(above_pointer))
        self.desktop.xdotool("mousemove", 100, 100, "click", 1, "mousemove", *SCREEN)
        self.expect_inside(self.render(*RED_LAMP, size=SCREEN).crop(above_pointer))
        self.desktop.xdotool("key", "q")
        self.expect_end()


class OnHeadlessWayland(Case):
    make_desktop = HeadlessWayland

    def test_it_shows_what_render_draws_and_reloads(self):
        self.show()
        self.expect(self.render(size=SCREEN))
        self.scene.write_text(self.scene.read_text().replace("box", "sphere"))
        self.expect(self.render(size=SCREEN))
