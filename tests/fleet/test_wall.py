"""Boxes of a wall on one broker. Their pictures are held against one another's, or `render`'s."""
import shutil
import signal
import subprocess

from fleet_fixture import SCENE, SOURCE, VITRINE, FleetCase, wait_for
from PIL import Image, ImageChops

EXHIBIT = SCENE + """\
overlay:
  - {name: paint, button: Paint, at: top-left, size: 300, toggle: true,
     set: {crate.color: "#00ff00"}}
inputs:
  level: {range: [0, 1], from: {crate.move: [0, 0, 0]}, to: {crate.move: [1, 0, 0]}}
"""


class WallCase(FleetCase):
    def box(self, name, *words, files=None):
        return self.launch(name, "--wall=hall", "--idle=0", *words, files=files)

    def await_wall(self, boxes):
        def is_whole():
            walls = [box.status().get("wall", {}) for box in boxes]
            return all(wall.get("in_step") and len(wall["boxes"]) == len(boxes)
                       and wall["leader"] == walls[0]["leader"] for wall in walls)
        wait_for("the wall", lambda: is_whole() and all(box.scene() for box in boxes))

    def leader_first(self, boxes):
        self.await_wall(boxes)
        leader = boxes[0].status()["wall"]["leader"]
        return sorted(boxes, key=lambda box: box.name != leader)

    def await_same_picture(self, boxes, but):
        """For boxes that all show the whole canvas. Gives the picture."""
        def common():
            pictures = {box.pixels() for box in boxes}
            return len(pictures) == 1 and but not in pictures and pictures.pop()
        return wait_for("one new picture", common)

    def origin(self, box):
        """When its scene's time began, by the clock that all share here, and which scene it is."""
        status = box.status()
        frame = status["last_frame"]
        return (frame["scene_time"] > 0 and frame["microseconds"] / 1e6 - frame["scene_time"],
                status["scene"])

    def await_same_time(self, boxes):
        def agree():
            origins, scenes = zip(*map(self.origin, boxes))
            return all(origins) and len(set(scenes)) == 1 and max(origins) - min(origins) < 0.008
        wait_for("one time", agree)


class Wall(WallCase):
    def test_the_parts_add_up_to_the_picture_at_their_time(self):
        orbit = "--set=camera.orbit=90"
        boxes = [self.box(f"x{x}", "--canvas=128x64", f"--origin={x},0", orbit) for x in (0, 64)]
        leader, follower = self.leader_first(boxes)
        self.await_same_time(boxes)
        follower.ask("pause")

        def still_time():
            times = {box.pixels() and box.status()["last_frame"]["scene_time"]
                     for box in boxes * 2}
            return len(times) == 1 and times.pop()
        time = wait_for("the pause", still_time)
        subprocess.run([VITRINE, "render", "-q", self.content / "a.yaml", orbit, "--size=128x64",
                        f"--time={time}", "-o", self.root / "whole.png"], check=True)
        whole = Image.open(self.root / "whole.png").convert("RGB")
        for x, box in zip((0, 64), boxes):
            part = Image.frombytes("RGB", (64, 64), box.pixels(), "raw", "BGRX")
            difference = ImageChops.difference(part, whole.crop((x, 0, x + 64, 64)))
            self.assertLessEqual(max(difference.tobytes()), 2)

    def test_any_box_steers_all_and_a_newcomer_catches_up(self):
        (self.content / "a.yaml").write_text(EXHIBIT)
        boxes = leader, follower = self.leader_first([self.box("one"), self.box("two")])
        picture = self.await_same_picture(boxes, None)
        for box, command, fields in (
                (follower, "drag", {"x": 30, "y": 50, "to_x": 45, "to_y": 55}),
                (follower, "tap", {"x": 12, "y": 12}),
                (leader, "set", {"values": {"crate.scale": 0.6}}),
                (follower, "set", {"values": {"background": "#ffffff"}}),
                (leader, "set", {"values": {"level": 0.5}})):
            box.ask(command, **fields)
            picture = self.await_same_picture(boxes, picture)
        # It stops at an angle that depends on each box's frames.
        leader.ask("set", values={"crate.spin": 200})
        leader.ask("set", values={"crate.spin": 0}, ease=0.2)
        self.await_same_picture(boxes, picture)
        boxes.append(self.box("another"))
        self.await_wall(boxes)
        self.await_same_picture(boxes, None)
        self.assertEqual(boxes[0].status()["wall"]["leader"], leader.name)

    def test_a_request_moves_the_wall_once_whoever_is_asked(self):
        boxes = leader, follower = self.leader_first([self.box("one"), self.box("two")])
        for words, scene in (([follower.name, "next"], "b.yaml"), (["hall", "next"], "c.yaml"),
                             (["all", "key", "page-down"], "a.yaml")):
            self.assertEqual(self.ctl("--name", *words).stderr, "")
            wait_for(scene, lambda: {box.scene() for box in boxes} == {scene})
        wait_for("rest", lambda: not any(box.status()["loading"] for box in boxes))
        self.assertEqual([box.status()["scenes_shown"] for box in boxes], [4, 4])

    def test_a_box_with_other_files_is_reported(self):
        copies = [shutil.copytree(self.content, self.root / name) for name in ("same", "other")]
        (copies[1] / "a.yaml").write_text(SCENE + "# edited\n")
        boxes = [self.box("one", "--wall-wait=1"), self.box("two", files=copies[0])]
        self.await_wall(boxes)
        boxes.append(self.box("odd", files=copies[1]))
        wait_for("the report", lambda: all(
            box.status().get("wall", {}).get("different") == ["odd"] for box in boxes))
        self.assertTrue(boxes[0].says("odd differs from one in its scene or its files"))
        wait_for("the list", lambda: "a.yaml  differs from its wall" in self.ctl().stdout)
        (copies[1] / "a.yaml").write_text(SCENE)
        self.assertEqual(self.ctl("--name=hall", "reload").returncode, 0)
        wait_for("peace", lambda: not boxes[0].status()["wall"]["different"])

    def test_the_leader_waits_for_a_slow_box_until_the_deadline(self):
        leader = self.box("one", "--wall-wait=1")
        self.await_wall([leader])
        # A box that reports, and never has anything ready.
        with subprocess.Popen(self.broker.client(
                "mosquitto_pub", "-t", "vitrine/hall/wall/report", "--repeat", "600",
                "--repeat-delay", "0.1", "-m", '{"from": "slow", "term": 0, "leads": false}')
                ) as slow:
            self.addCleanup(slow.kill)
            wait_for("the slow box", lambda: "slow" in leader.status()["wall"]["boxes"])
            leader.ask("next")
            slow.kill()
        self.assertTrue(leader.says("going on without slow"))
        self.assertEqual(leader.scene(), "b.yaml")

    def test_a_request_that_a_frozen_broker_has_kept_is_refused_and_never_done(self):
        boxes = leader, follower = self.leader_first([self.box("one"), self.box("two")])
        self.broker.freeze()
        refused = not follower.exchange("next")[0]["ok"]  # unless it had noticed, and went alone
        self.broker.thaw()
        self.await_wall(boxes)
        leader.ask("pause")
        self.assertTrue(not refused or leader.scene() == "a.yaml")

    def test_the_rest_play_on_without_the_leader_and_without_the_broker(self):
        words = "--set=camera.orbit=90", "--duration=0.7", "--fade=0.1"
        boxes = leader, *rest = self.leader_first([self.box(name, *words) for name in "abc"])
        leader.stop(signal.SIGKILL)
        self.await_wall(rest)
        self.await_two_more_scenes(rest)
        leader.start()
        self.await_wall(boxes)
        self.await_same_time(boxes)
        self.broker.stop(signal.SIGKILL)
        self.await_two_more_scenes(boxes)
        self.broker.start()
        self.await_wall(boxes)
        self.await_same_time(boxes)

    def await_two_more_scenes(self, boxes):
        shown = boxes[0].status()["scenes_shown"]
        wait_for("more scenes", lambda: boxes[0].status()["scenes_shown"] >= shown + 2)
        self.await_same_time(boxes)

    def test_the_demo_draws_a_wall_of_four(self):
        subprocess.run([SOURCE / "scripts/demo-wall", "--program", VITRINE, "--headless",
                        "--mode=64x64", "--seconds=0", self.content / "a.yaml"],
                       cwd=self.root, check=True, capture_output=True)
        picture = Image.open(self.root / "vitrine-wall.png").convert("RGB")
        self.assertEqual([picture.getpixel((x, y)) == (0x20, 0x30, 0x40)
                          for x in (4, 60, 76, 132) for y in (60, 76)],
                         [True] * 2 + [False] * 4 + [True] * 2)
