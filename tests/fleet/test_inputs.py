"""A scene's named inputs, fed from topics."""
import subprocess

from fleet_fixture import SCENE, VITRINE, FleetCase, wait_for

PANEL = SCENE + """\
inputs:
  level: {topic: plant/level, range: [0, 100], from: {crate.scale: 0.1}, to: {crate.scale: 1},
          stale: 0.3}
  state: {topic: plant/pump, field: motor.state}
  speed: {topic: plant/pump, field: motor.speeds.1}
"""


class Inputs(FleetCase):
    def values(self):
        return [reading["value"] for reading in self.kiosk.status()["inputs"].values()]

    def test_plain_and_json_readings_arrive_and_bad_ones_are_logged(self):
        (self.content / "a.yaml").write_text(PANEL)
        self.broker.publish("plant/level", "10", "--retain")
        self.kiosk = self.start("one")
        wait_for("the retained reading", lambda: self.values() == ["10", None, None])
        picture = self.kiosk.pixels()
        self.broker.publish("plant/level", "73.5\n")
        self.broker.publish("plant/level", "full")
        self.broker.publish("plant/pump", {"motor": {"state": "on", "speeds": [0, 1450]}})
        wait_for("the readings", lambda: self.values() == ["73.5", "on", "1450"])
        self.assertNotEqual(self.kiosk.pixels(), picture)
        self.assertTrue(self.kiosk.says('plant/level: level: expected a number, found "full"'))

    def test_topics_follow_the_scene_and_a_retained_reading_stays_stale(self):
        (self.content / "b.yaml").write_text(PANEL)
        self.broker.publish("plant/level", "10", "--retain")
        self.broker.publish("plant/pump", {"motor": {"state": "on"}}, "--retain")
        self.kiosk = self.start("one")
        self.kiosk.ask("next")
        wait_for("a stale reading",
                 lambda: self.kiosk.status()["inputs"]["level"] == {"value": "10", "stale": True})
        self.kiosk.ask("next")
        self.broker.publish("plant/pump", {"motor": {"state": "off"}}, "--retain")
        self.kiosk.ask("previous")
        wait_for("the newer reading", lambda: self.values()[1] == "off")
        self.assertTrue(self.kiosk.status()["inputs"]["level"]["stale"])

    def test_a_wildcard_and_a_field_without_a_topic_are_refused(self):
        for keys, text in ('topic: "plant/#"', "without + or #"), ("field: a", 'needs a "topic"'):
            (self.root / "bad.yaml").write_text(f"inputs: {{level: {{{keys}}}}}\n")
            result = subprocess.run([VITRINE, "check", "bad.yaml"], cwd=self.root,
                                    capture_output=True, text=True)
            self.assertRegex(result.stderr, r"bad.yaml:1:\d+: ")
            self.assertIn(text, result.stderr)
