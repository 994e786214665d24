"""The control protocol on topics, as a script and as `vitrine ctl` use it."""
import json
import signal
import subprocess
from pathlib import Path

from fleet_fixture import SCENE, VITRINE, FleetCase, Kiosk, Process, wait_for

NEXT = {"command": "next"}


class Topics(FleetCase):
    def test_replies_events_and_status_follow_a_request(self):
        self.start("one")
        heard = self.listen()
        self.broker.publish("vitrine/one/request", json.dumps(NEXT | {"id": 7}, indent=1))
        self.assertEqual(heard.await_count("vitrine/one/reply", 1),
                         [{"version": 1, "id": 7, "ok": True}])
        self.assertEqual(heard.await_count("vitrine/one/event", 1),
                         [{"event": "scene", "scene": f"{self.content}/b.yaml", "reload": False}])
        wait_for("the status", lambda: heard.messages("vitrine/one/status")[-1]["position"] == 2)

    def test_a_repeated_request_gets_its_reply_again_and_does_nothing(self):
        kiosk, heard = self.start("one", "--group=hall"), self.listen()
        for count, address in enumerate(("one", "one", "hall", "all"), 1):
            self.broker.publish(f"vitrine/{address}/request", NEXT | {"id": "x"})
            self.assertTrue(heard.await_count("vitrine/one/reply", count)[-1]["ok"])
        self.assertEqual(kiosk.scene(), "b.yaml")
        self.broker.publish("vitrine/one/request", NEXT | {"id": "y"})
        heard.await_count("vitrine/one/reply", 5)
        self.assertEqual(kiosk.scene(), "c.yaml")

    def test_a_retained_request_is_not_done_at_the_start(self):
        self.broker.publish("vitrine/one/request", NEXT, "--retain")
        kiosk = self.start("one")
        self.assertEqual(self.ctl("--name=one", "pause").returncode, 0)
        self.assertEqual(kiosk.scene(), "a.yaml")
        self.assertTrue(kiosk.says("ignoring a retained request"))

    def test_bad_requests_are_refused_and_replies_stay_in_step(self):
        self.start("one")
        heard = self.listen()
        for payload in "", " \n", "{", "x" * 70000, '{"command": "pause", "id": 1}':
            self.broker.publish("vitrine/one/request", payload)
        replies = heard.await_count("vitrine/one/reply", 3)
        self.assertEqual([reply["ok"] for reply in replies], [False, False, True])

    def test_the_network_is_confined_to_the_content_folders(self):
        kiosk = self.start("one")
        (self.root / "outside.yaml").write_text(SCENE)
        (self.content / ".link.yaml").symlink_to(self.root / "outside.yaml")
        for path in "outside.yaml", "content/../outside.yaml", "content/.link.yaml":
            self.assertIn("outside the content folders",
                          self.ctl("--name=one", "load", path).stderr)
        self.assertEqual(kiosk.scene(), "a.yaml")

    def test_the_library_is_loaded_only_for_a_broker(self):
        plain, member = Kiosk(self.stack, self.root, "plain", [self.content]), self.start("one")
        wait_for("a scene", plain.scene)
        self.assertEqual(["libmosquitto" in Path(f"/proc/{kiosk.process.pid}/maps").read_text()
                          for kiosk in (plain, member)], [False, True])


class Outages(FleetCase):
    def test_a_kiosk_outlasts_a_broker_that_is_away_frozen_and_restarted(self):
        self.broker.stop()
        kiosk = self.launch("one", "--set=camera.orbit=90")
        wait_for("a complaint", lambda: kiosk.says("trying again"))
        self.broker.start()
        wait_for("the status", lambda: self.fleet().get("one", {}).get("scene"))
        self.broker.freeze()
        frames = kiosk.status()["frames"]
        kiosk.ask("next")
        wait_for("frames", lambda: kiosk.status()["frames"] > frames + 10)
        self.broker.stop(signal.SIGKILL)
        self.broker.start()
        wait_for("the status again", lambda: self.fleet().get("one", {}).get("position") == 2)
        self.assertEqual(self.ctl("--name=one", "next").returncode, 0)


class Ctl(FleetCase):
    def test_one_kiosk_a_group_and_all(self):
        kiosks = [self.start("k1", "--group=hall,east"), self.start("k2", "--group=hall"),
                  self.start("k10")]
        for address, scenes in ("k1", "baa"), ("hall", "cba"), ("all", "acb"):
            self.assertEqual(self.ctl("--name", address, "next").returncode, 0)
            self.assertEqual("".join(kiosk.scene()[0] for kiosk in kiosks), scenes)
        self.assertEqual([line.split()[:2] for line in self.ctl().stdout.splitlines()[1:]],
                         [["k1", "showing"], ["k2", "showing"], ["k10", "showing"]])
        self.assertEqual(list(json.loads(self.ctl("--name=hall", "status", "--json").stdout)),
                         ["k1", "k2"])

    def test_it_names_those_that_did_not_answer(self):
        _, frozen, dead = (self.start(name) for name in ("fine", "frozen", "dead"))
        dead.stop(signal.SIGKILL)
        wait_for("the will", lambda: not self.fleet()["dead"]["online"])
        frozen.freeze()
        result = self.ctl("--name=all", "--timeout=1.5", "pause")
        self.assertEqual(result.returncode, 1)
        self.assertIn("dead: did not answer, and is offline\n", result.stderr)
        self.assertIn("frozen: did not answer\n", result.stderr)

    def test_a_screenshot_and_events_are_those_of_the_socket(self):
        kiosk = self.start("one")
        self.ctl("--name=one", "screenshot", "far.png")
        subprocess.run([VITRINE, "ctl", "--socket", kiosk.socket, "screenshot",
                        self.root / "near.png"], check=True)
        self.assertEqual((self.root / "far.png").read_bytes(),
                         (self.root / "near.png").read_bytes())
        events = Process(self.stack, self.root / "events",
                         [VITRINE, "ctl", "--mqtt", self.broker.address, "events"])
        wait_for("an event", lambda: kiosk.ask("next") and events.says('"kiosk":"one"}\n'))

    def test_mistakes_are_explained(self):
        for words, status, text in (
                (["next"], 2, "expected --name"),
                (["--name=a/b", "next"], 2, "expected a name"),
                (["--name=nobody", "next"], 1, "no kiosk that answers to nobody"),
                (["--mqtt-user=a", "--mqtt-password=missing"], 1, "missing: No such file")):
            result = self.ctl(*words)
            self.assertEqual(result.returncode, status)
            self.assertIn(text, result.stderr)
