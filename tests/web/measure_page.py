"""Times the page in Chromium on loopback: make bench-web."""
import statistics
import time
import unittest

from chromium_case import ChromiumCase
from web_fixture import SOURCE

# Each message ends by setting an attribute of the canvas.
COUNT_FRAMES = """
const [done] = arguments, canvas = document.querySelector("canvas");
let frames = 0;
new MutationObserver(() => frames++).observe(canvas, {attributeFilter: ["data-quality"]});
setTimeout(() => done(frames / 3), 3000);
"""
# From a turn of the wheel to the animation frame that shows its picture.
TIME_INPUT = """
const [deltaY, done] = arguments, canvas = document.querySelector("canvas");
const start = performance.now();
new MutationObserver((_, observer) => {
  observer.disconnect();
  requestAnimationFrame(() => done(performance.now() - start));
}).observe(canvas, {attributeFilter: ["data-quality"]});
canvas.dispatchEvent(new WheelEvent("wheel", {deltaY}));
"""


class Pace(ChromiumCase):
    def test_720p(self):
        self.start("--mode=1280x720", SOURCE / "scenes/museum.yaml")
        viewer, count, end = self.watch(skip_utf8_validation=True), 0, time.monotonic() + 2
        while time.monotonic() < end:
            viewer.next_message()
            viewer.tell(type="drawn")
            count += 1
        viewer.link.shutdown()
        print(f"a viewer that draws nothing: {count / 2:.0f} pictures a second")
        self.visit(self.url, 1700, 900)
        self.find("#playlist img")
        rate = self.browser.execute_async_script(COUNT_FRAMES)
        print(f"page: {rate:.0f} pictures a second; screen: {self.control('status')['fps']:.0f}")
        self.control("pause")
        delays = []
        for turn in range(7):
            time.sleep(0.2)
            self.find("#picture[data-quality=exact]")
            delays.append(self.browser.execute_async_script(TIME_INPUT, 100 - turn % 2 * 200))
        print(f"input to picture: median {statistics.median(delays):.0f} ms, "
              f"longest {max(delays):.0f}")


if __name__ == "__main__":
    unittest.main()
