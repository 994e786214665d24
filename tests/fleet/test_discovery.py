"""Plays Home Assistant: reads the configurations, and works the kiosk through their templates."""
import json
import re

from fleet_fixture import FleetCase, wait_for
from jinja2 import StrictUndefined, Template

TOPIC = re.compile(r"homeassistant/(\w+)/[\w-]+/vitrine_([\w-]+)/config", re.ASCII)


def fill(template, **values):
    return Template(template, undefined=StrictUndefined).render(**values)


class Discovery(FleetCase):
    def entities(self):
        return {f"{found[1]}.{found[2]}": json.loads(payload)
                for topic, payload in self.heard.payloads() if (found := TOPIC.fullmatch(topic))}

    def read(self, name, topic="state_topic", template="value_template"):
        entity = self.entities()[name]
        return fill(entity[template], value_json=self.heard.messages(entity[topic])[-1])

    def send(self, name, key, **values):
        entity = self.entities()[name]
        self.broker.publish(entity["command_topic"], fill(entity[key], **values))

    def test_each_entity_works(self):
        odd = self.content / 'd "é".yaml'
        odd.write_bytes((self.content / "a.yaml").read_bytes())
        kiosk, self.heard = self.start("one"), self.listen()
        wait_for("the files", lambda: self.entities().get("select.scene", {}).get("options"))
        wait_for("all five", lambda: len(self.entities()) == 5)
        self.assertEqual(len({entity["unique_id"] for entity in self.entities().values()}), 5)
        for key, state in ("payload_off", "OFF"), ("payload_on", "ON"):
            self.send("switch.screen", key)
            wait_for(state, lambda: self.read("switch.screen") == state)
        self.send("button.next", "payload_press")
        wait_for("the next", lambda: self.read("select.scene").endswith("b.yaml"))
        self.send("select.scene", "command_template",
                  value=self.entities()["select.scene"]["options"][-1])
        wait_for("the choice", lambda: self.read("select.scene") == str(odd))
        self.assertGreaterEqual(float(self.read("sensor.fps")), 0)
        self.ctl("--name=one", "load", self.content / ("x" * 250))
        wait_for("an error that fits", lambda: len(self.read("sensor.error")) == 255)

        availability = "button.next", "availability_topic", "availability_template"
        self.assertEqual(self.read(*availability), "online")
        kiosk.stop()
        wait_for("the will", lambda: self.read(*availability) == "offline")
        self.assertEqual([self.read(name) for name in ("switch.screen", "select.scene",
                                                       "sensor.fps", "sensor.error")],
                         ["OFF", "None", "0", "No error"])
