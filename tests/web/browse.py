"""An author and an operator at the page."""
import base64
import unittest

from selenium.webdriver import ActionChains, Keys

from chromium_case import ChromiumCase
from web_fixture import SCENE, TRIANGLE, open_picture, wait_for

MARKUP = "<img src=x onerror=alert(1)>"
STILL = "#picture[data-quality=exact]"
DROP = """
const dataTransfer = new DataTransfer();
dataTransfer.items.add(new File([arguments[1]], arguments[0]));
document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
"""


class Page(ChromiumCase):
    def canvas(self):
        url = self.browser.execute_script("return document.querySelector('canvas').toDataURL()")
        return open_picture(base64.b64decode(url.partition(",")[2]))

    def type(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()

    def choose(self, name, text):
        (self.root / name).write_text(text)
        self.browser.find_element("id", "files").send_keys(str(self.root / name))

    def test_from_the_first_visit_to_a_saved_hotspot(self):
        self.start()
        self.visit(self.url.partition("?")[0])
        self.find("#entry-token").send_keys("wrong", Keys.ENTER)
        self.expect_text("#entry-error", "not this kiosk's")
        self.find("#entry-token").clear()
        self.find("#entry-token").send_keys(self.url, Keys.ENTER)
        picture = self.find(STILL)
        home = self.screenshot()
        self.assertEqual(self.canvas(), home)

        self.find("#add-hotspot").click()
        self.find(".is-placing")
        picture.click()
        self.find("#hotspot-title").send_keys("The lid", Keys.TAB, "Oak: 1890")
        self.find("dialog[open] .primary").click()
        self.expect_text("#toast", "Saved in a.yaml")
        self.assertRegex(self.scene.read_text().removeprefix(SCENE),
                         r'^hotspots:\n  - {node: "crate", position: \[-?0.0\d*, -?0.0\d*, 1.0*\], '
                         r'title: The lid, text: "Oak: 1890"}\n$')
        wait_for("the marker", lambda: self.screenshot() != home)
        picture.send_keys(Keys.ENTER, Keys.TAB)
        wall = home.getpixel((300, 100))
        wait_for("its card", lambda: self.screenshot().getpixel((300, 100)) != wall)

    def test_a_model_is_dropped_in_and_made_an_exhibit_by_keyboard(self):
        self.start()
        self.visit(self.url)
        self.find(STILL)
        self.assertNotIn(self.token, self.browser.current_url)
        self.choose("bad.stl", "solid\nfacet oops")
        self.expect_text("#upload-error", "bad.stl")
        self.browser.execute_script(DROP, "part.obj", TRIANGLE + "v 1 1 0\nf 2 4 3\n")
        self.expect_text("#title", "part.obj")
        self.find("#playlist [aria-current=true] img")
        self.find("#save-view").send_keys(Keys.ENTER)
        self.find("#view-name").send_keys("front", Keys.ENTER)
        self.expect_text("#title", "part.yaml")
        self.expect_text("#cameras", "front")
        wait_for("the dialog to end", lambda: not self.control("status")["paused"])
        self.find("#add-hotspot").send_keys(Keys.ENTER)
        self.find(".is-placing")
        self.type(Keys.ENTER)
        self.find("#hotspot-title").send_keys("Middle", Keys.ENTER)
        self.expect_text("#text", "title: Middle")
        self.assertEqual(self.names(), ["a.yaml", "part.obj", "part.yaml"])

    def test_the_text_is_edited_with_errors_at_their_lines(self):
        self.start()
        self.visit(self.url)
        self.find("#tab-playlist").send_keys(Keys.RIGHT, Keys.RIGHT)
        self.find("#text").send_keys(Keys.CONTROL, Keys.END, Keys.NULL, "idle: soon")
        self.find("#save").click()
        self.expect_text("#text-error", "Line 7: ")
        self.find("#faulty-line")
        self.type(Keys.DELETE * 4, "45")
        self.find("#save").click()
        self.expect_text("#text-state", "a.yaml is saved")
        self.assertEqual(self.scene.read_text(), SCENE + "idle: 45")
        self.find("#text").send_keys("0")
        self.scene.write_text(SCENE + "# Theirs\n")
        self.find("#save").click()
        self.expect_text("#text-error", "Someone has changed")
        self.find("#revert").click()
        self.expect_text("#text", "# Theirs")

    def test_an_operator_on_a_phone(self):
        (self.content / f"b{MARKUP}.yaml").write_text(SCENE.replace("crate", f'"{MARKUP}"'))
        self.start()
        self.visit(self.url, 360, 740, is_phone=True)
        box = self.find(STILL).rect
        home = self.screenshot()
        for kind, y in (("Start", 40), ("Move", 70), ("Move", 100), ("End", 100)):
            self.browser.execute_cdp_cmd("Input.dispatchTouchEvent", {
                "type": f"touch{kind}",
                "touchPoints": [{"x": 99, "y": box["y"] + y}]})
        wait_for("the drag", lambda: self.screenshot() != home)
        self.find("#next").click()
        self.expect_text("#title", MARKUP)
        self.expect_text("#parts", MARKUP)
        self.expect_text("#playlist", MARKUP)
        self.assertEqual(self.browser.find_elements("css selector", "img[src=x]"), [])
        self.find("#turn").click()
        wait_for("portrait", lambda: self.canvas().size == (200, 320))
        self.find("#pause").click()
        self.find("#pause[aria-pressed=true]")
        self.find("#blank").click()
        self.expect_text("#veil", "The screen is off")
        self.assertEqual(self.browser.execute_script("return document.body.scrollWidth"), 360)

        self.browser.get(self.browser.find_element("id", "watch-link").get_attribute("value"))
        self.find("#watching")
        self.assertFalse(self.browser.find_element("id", "next").is_displayed())


if __name__ == "__main__":
    unittest.main()
