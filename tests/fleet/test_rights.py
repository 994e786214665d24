"""The example broker's configuration and rules, passwords, and TLS."""
import re
import subprocess

from fleet_fixture import SOURCE, Broker, FleetCase, wait_for


class Rules(FleetCase):
    def start_broker(self):
        users = "left", "right", "operator"
        for user in users:
            (self.root / user).write_text(f"secret of {user}\n")
        passwords = self.root / "vitrine.passwords"
        passwords.write_text("".join(f"{user}:secret of {user}\n" for user in users))
        subprocess.run(["mosquitto_passwd", "-U", passwords], check=True, capture_output=True)
        (self.root / "vitrine.acl").write_text((SOURCE / "systemd/mosquitto.acl").read_text())
        example = (SOURCE / "systemd/mosquitto.conf").read_text()
        settings = re.sub(r"(?m)^listener .*", "", example.replace("/etc/mosquitto/", ""))
        self.login = ["--mqtt-user=operator", "--mqtt-password=operator"]
        return Broker(self.stack, self.root, settings)

    def test_only_the_operator_commands(self):
        kiosk = self.start("left", "--mqtt-password=left")
        self.assertEqual(self.ctl("--name=left", "next").returncode, 0)
        self.assertFalse(kiosk.says("refuses"))
        self.login = ["--mqtt-user=right", "--mqtt-password=right"]
        self.assertEqual(self.ctl("--name=left", "next").returncode, 1)
        self.broker.publish("vitrine/left/request", {"command": "next"}, "-u", "right", "-P",
                            "secret of right")
        self.assertEqual(kiosk.scene(), "b.yaml")

    def test_a_kiosk_says_what_the_broker_refuses(self):
        stranger = self.launch("left", "--mqtt-password=right")
        wait_for("a complaint", lambda: stranger.says("refuses the connection: Not authorized"))
        misnamed = self.launch("other", "--mqtt-user=right", "--mqtt-password=right")
        wait_for("a complaint", lambda: misnamed.says("Not authorized"))


class Tls(FleetCase):
    def certify(self, name, *words):
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                        "ec_paramgen_curve:prime256v1", "-nodes", "-subj", f"/CN={name}", "-out",
                        f"{name}.pem", "-keyout", f"{name}.key", *words],
                       cwd=self.root, check=True, capture_output=True)

    def start_broker(self):
        signed = "-CA", "ca.pem", "-CAkey", "ca.key"
        self.certify("ca")
        self.certify("client", *signed)
        self.certify("broker", *signed, "-addext", "subjectAltName=IP:127.0.0.1")
        self.login = ["--mqtt-ca=ca.pem", "--mqtt-certificate=client.pem", "--mqtt-key=client.key"]
        return Broker(self.stack, self.root, "cafile ca.pem\ncertfile broker.pem\n"
                      "keyfile broker.key\nrequire_certificate true\nuse_identity_as_username true")

    def test_both_ends_show_a_certificate(self):
        self.start("one", *self.login, "--mode=640x360")
        self.assertEqual(self.ctl("--name=one", "screenshot", "one.png").returncode, 0)

    def test_a_broker_that_is_not_the_one_named_is_refused(self):
        self.certify("other")
        for mistake in "--mqtt-ca=other.pem", f"--mqtt=localhost:{self.broker.port}":
            result = self.ctl(mistake)
            self.assertEqual(result.returncode, 1)
            self.assertIn("verif", result.stderr)
