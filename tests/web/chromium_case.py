"""The page in a headless Chromium."""
import os
import shutil
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

from web_fixture import WebCase, wait_for


class ChromiumCase(WebCase):
    browser: Any

    @classmethod
    def setUpClass(cls) -> None:
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium") or "chromium"
        for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                     "disable-background-networking", "disable-component-update",
                     "no-proxy-server", "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                     *["no-sandbox"] * (os.geteuid() == 0)):
            options.add_argument(f"--{flag}")
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        service = Service(shutil.which("chromedriver") or "chromedriver")
        cls.browser = webdriver.Chrome(service=service, options=options)
        cls.addClassCleanup(cls.browser.quit)

    def visit(self, url: str, width: int = 1280, height: int = 800, is_phone: bool = False) -> None:
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": 1, "mobile": is_phone})
        self.browser.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": is_phone})
        self.browser.get(url)
        self.addCleanup(self.leave)

    def leave(self) -> None:
        """The browser also logs each refusal, which the tests provoke."""
        faults = [line for line in self.browser.get_log("browser") if line["source"] != "network"]
        self.browser.get("about:blank")
        self.assertEqual(faults, [])

    def find(self, selector: str) -> Any:
        """Waits until it can be seen."""
        return wait_for(selector, lambda: self.browser.execute_script(
            "return [...document.querySelectorAll(arguments[0])].find(e => e.checkVisibility())",
            selector))

    def expect_text(self, selector: str, text: str) -> None:
        wait_for(f"'{text}' in {selector}", lambda: text in self.browser.execute_script(
            "const found = document.querySelector(arguments[0]);"
            "return found ? found.value || found.textContent : ''", selector))
