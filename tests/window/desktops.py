"""Private desktops to open windows on: Xvfb, Weston inside it, and Sway with no screen."""
import io
import os
import shutil
import subprocess
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Callable, TypeVar

from PIL import Image
from Xlib import X, Xatom, display, protocol  # type: ignore

SCREEN = (800, 600)
PATIENCE_SECONDS = 60
Result = TypeVar("Result")


def wait_for(what: str, probe: Callable[[], Result]) -> Result:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := probe()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {what}")
        time.sleep(0.05)
    return result


def stop(process: "subprocess.Popen[bytes]") -> None:
    process.terminate()
    process.wait()


class Desktop(ExitStack):
    """`environment` leads a client to this desktop and no other."""

    def __init__(self) -> None:
        super().__init__()
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory()))
        self.environment = {"PATH": os.environ["PATH"], "HOME": str(self.folder),
                            "XDG_RUNTIME_DIR": str(self.folder),
                            "DBUS_SESSION_BUS_ADDRESS": "disabled:"}

    def start(self, *command: str, **options: Any) -> "subprocess.Popen[bytes]":
        process = subprocess.Popen(command, env=self.environment, stdout=subprocess.DEVNULL,
                                   stderr=subprocess.DEVNULL, **options)
        self.callback(stop, process)
        return process

    def enter_wayland(self) -> None:
        self.environment.pop("DISPLAY", None)
        self.environment["WAYLAND_DISPLAY"] = wait_for(
            "the compositor", lambda: "".join(path.name for path in self.folder.glob("wayland-?")))


class HeadlessWayland(Desktop):
    """Sway gives a lone window the whole screen. It does not run as root."""

    def __init__(self) -> None:
        super().__init__()
        settings = self.folder / "sway.conf"
        settings.write_text("xwayland disable\ndefault_border none\nswaybg_command -\n"
                            f"output * resolution {SCREEN[0]}x{SCREEN[1]}\n")
        self.environment.update(WLR_BACKENDS="headless", WLR_RENDERER="pixman")
        account = {"user": "nobody", "group": "nogroup"} if os.getuid() == 0 else {}
        if account:
            shutil.chown(self.folder, account["user"])
        self.start("sway", "--config", str(settings), **account)
        self.enter_wayland()

    def picture(self) -> Image.Image:
        shot = subprocess.check_output(["grim", "-t", "ppm", "-"], env=self.environment)
        return Image.open(io.BytesIO(shot)).convert("RGB")


class Xvfb(Desktop):
    def __init__(self) -> None:
        super().__init__()
        reader, writer = os.pipe()
        self.server = self.start("Xvfb", "-displayfd", str(writer), "-nolisten", "tcp", "-noreset",
                                 "-screen", "0", f"{SCREEN[0]}x{SCREEN[1]}x24", pass_fds=[writer])
        os.close(writer)
        with open(reader) as number:
            self.name = self.environment["DISPLAY"] = ":" + number.readline().strip()
        self.x = display.Display(self.name)
        self.callback(self.x.display.socket.close)
        self.root = self.x.screen().root

    def xdotool(self, *words: object) -> None:
        subprocess.run(["xdotool", *map(str, words)], check=True,
                       env={**self.environment, "DISPLAY": self.name})

    def window(self) -> Any:
        return self.root

    def picture(self) -> Image.Image:
        window = self.window()
        self.x.grab_server()  # so that its size holds
        size = window.get_geometry()
        pixels = window.get_image(0, 0, size.width, size.height, X.ZPixmap, 0xffffffff).data
        self.x.ungrab_server()
        self.x.sync()
        return Image.frombytes("RGB", (size.width, size.height), pixels, "raw", "BGRX")


class NestedWayland(Xvfb):
    """Weston fills the X screen, which gives it xdotool's keys and mouse."""

    def __init__(self) -> None:
        super().__init__()
        settings = self.folder / "weston.ini"
        settings.write_text("[shell]\npanel-position=none\nstartup-animation=none\n")
        self.start("weston", "--backend=x11-backend.so", "--use-pixman", "--idle-time=0",
                   f"--width={SCREEN[0]}", f"--height={SCREEN[1]}", f"--config={settings}")
        self.enter_wayland()


class X11(Xvfb):
    def __init__(self) -> None:
        super().__init__()
        ready = self.folder / "ready"
        self.start("openbox", "--sm-disable", "--startup", f"touch {ready}")
        wait_for("the window manager", ready.exists)

    def window(self) -> Any:
        def active() -> int:
            found = self.root.get_full_property(self.x.get_atom("_NET_ACTIVE_WINDOW"), Xatom.WINDOW)
            return int(found.value[0]) if found else 0
        return self.x.create_resource_object("window", wait_for("a window", active))

    def send(self, kind: str, *words: int) -> None:
        window = self.window()
        window.send_event(protocol.event.ClientMessage(
            window=window, client_type=self.x.get_atom(kind), data=(32, [*words, 0, 0, 0, 0][:5])))
        self.x.sync()

    def close_window(self) -> None:
        self.send("WM_PROTOCOLS", self.x.get_atom("WM_DELETE_WINDOW"))

    def drop(self, *paths: Path) -> None:
        """Plays a file manager's part in version 5 of the XDND protocol."""
        atom = self.x.get_atom
        source = self.root.create_window(0, 0, 1, 1, 0, X.CopyFromParent)
        source.set_selection_owner(atom("XdndSelection"), X.CurrentTime)
        self.send("XdndEnter", source.id, 5 << 24, atom("text/uri-list"))
        self.send("XdndPosition", source.id, 0, 400 << 16 | 300, 0, atom("XdndActionCopy"))
        self.send("XdndDrop", source.id)
        request = wait_for("the window to ask for the files", self.selection_request)
        request.requestor.change_property(request.property, request.target, 8, "".join(
            path.as_uri() + "\r\n" for path in paths).encode())
        request.requestor.send_event(protocol.event.SelectionNotify(
            time=request.time, requestor=request.requestor, selection=request.selection,
            target=request.target, property=request.property))
        self.x.sync()

    def selection_request(self) -> Any:
        event = self.x.next_event() if self.x.pending_events() else None
        return event if event and event.type == X.SelectionRequest else None
