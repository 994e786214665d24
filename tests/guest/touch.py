"""A touchscreen, a touchpad or a pen's tablet that is plugged into the guest through uinput."""
from machine import Machine, wait_for

Point = tuple[float, float]

EV_KEY, EV_ABS = 1, 3
BTN_TOOL_PEN, BTN_TOUCH = 0x140, 0x14a
BTN_TOOL = {1: 0x145, 2: 0x14d}  # by the number of fingers; only a touchpad has them
ABS_X, ABS_Y = 0, 1
SLOT, POSITION_X, POSITION_Y, TRACKING_ID = 0x2f, 0x35, 0x36, 0x39
FULL_SCALE = 4095
REPORT = [0, 0, 0]
SLEEP = [-1, 0]  # followed by milliseconds


def place(finger: int, point: Point) -> list[int]:
    return [EV_ABS, SLOT, finger, EV_ABS, POSITION_X, round(point[0] * FULL_SCALE),
            EV_ABS, POSITION_Y, round(point[1] * FULL_SCALE)]


def stroke(*fingers: tuple[Point, Point], steps: int) -> list[int]:
    """With no steps it is a tap. A drag rests at its end, so as not to be a fling."""
    events = [EV_KEY, BTN_TOUCH, 1, EV_KEY, BTN_TOOL[len(fingers)], 1]
    for finger, (start, _) in enumerate(fingers):
        events += [EV_ABS, SLOT, finger, EV_ABS, TRACKING_ID, finger] + place(finger, start)
    events += REPORT
    for step in range(1, steps + 1):
        for finger, ((x0, y0), (x1, y1)) in enumerate(fingers):
            share = step / steps
            events += place(finger, (x0 + (x1 - x0) * share, y0 + (y1 - y0) * share))
        events += REPORT + SLEEP + [200 if step == steps else 10]
    for finger in range(len(fingers)):
        events += [EV_ABS, SLOT, finger, EV_ABS, TRACKING_ID, -1]
    return events + [EV_KEY, BTN_TOUCH, 0, EV_KEY, BTN_TOOL[len(fingers)], 0] + REPORT


class Touchscreen:
    """Positions are shares of the panel as it is scanned, from its top-left corner."""

    def __init__(self, machine: Machine, kind: str = "touchscreen", number: int = 0) -> None:
        """Returns once udev has announced it. Those after the first are named "Panel N"."""
        self._machine = machine
        self._fd = fd = 7 + number
        name = f"DEVICE_NAME='Panel {number}'" if number else ""
        machine.run(f"rm -f /run/touch{fd}; mkfifo /run/touch{fd}; "
                    f"{name} guest-tool {kind} </run/touch{fd} & "
                    f"exec {fd}>/run/touch{fd}; touchscreen{fd}=$!")
        wait_for(f"the {kind}", lambda: int(machine.run(
            f"grep -ls ID_INPUT_{kind.upper()} /run/udev/data/c13:* | wc -l")) > number)

    def unplug(self) -> None:
        fd = self._fd
        self._machine.run(f"kill $touchscreen{fd}; wait $touchscreen{fd}; exec {fd}>&-; "
                          "udevadm settle")

    def _send(self, events: list[int]) -> None:
        self._machine.run(f"echo {' '.join(map(str, events))} >&{self._fd}")

    def tap(self, point: Point, times: int = 1) -> None:
        self._send(stroke((point, point), steps=0) * times)

    def drag(self, *fingers: tuple[Point, Point], steps: int = 1) -> None:
        """Each finger goes from its first point to its second, rests and lifts."""
        self._send(stroke(*fingers, steps=steps))


class Tablet(Touchscreen):
    def __init__(self, machine: Machine) -> None:
        super().__init__(machine, "tablet")

    def sweep(self, start: float, end: float, touching: bool) -> None:
        """The pen comes near, crosses at half height, rests and leaves."""
        steps = 8  # libinput smooths a pen over several events
        places = [[EV_ABS, ABS_X, round((start + (end - start) * step / steps) * FULL_SCALE),
                   EV_ABS, ABS_Y, FULL_SCALE // 2] for step in range(steps + 1)]
        events = places[0] + [EV_KEY, BTN_TOOL_PEN, 1] + REPORT
        events += [EV_KEY, BTN_TOUCH, int(touching)] + REPORT
        for position in places[1:]:
            events += position + REPORT + SLEEP + [10]
        events += SLEEP + [200, EV_KEY, BTN_TOUCH, 0] + REPORT
        self._send(events + [EV_KEY, BTN_TOOL_PEN, 0] + REPORT)
