"""Debian's kernel and a small initial file system. The package is unpacked, not installed."""
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "vitrine-guest"
MODULES = "virtio_pci 9pnet_virtio 9p bochs virtio_gpu cirrus virtio_input evdev uinput"


def shell(command: str, folder: Path) -> str:
    environment = os.environ | {"PATH": os.environ["PATH"] + ":/usr/sbin:/sbin"}
    return subprocess.run(command, shell=True, cwd=folder, env=environment, check=True,
                          text=True, stdout=subprocess.PIPE).stdout


def unpack_kernel(work: Path) -> Path:
    """Returns a folder with vmlinuz, and root/ with the modules and their order of loading."""
    depends = shell("apt-cache depends linux-image-amd64", work)
    package = re.findall(r"Depends: (linux-image-\S+)", depends)[0]
    version = package.removeprefix("linux-image-")
    shell(f"apt-get -qq -o APT::Sandbox::User= download {package} && dpkg-deb -x *.deb kernel "
          f"&& depmod -b kernel {version}", work)
    needed = shell(f"modprobe -d $PWD/kernel -S {version} --show-depends -a {MODULES}", work)
    root = work / "ready/root"
    root.mkdir(parents=True)
    modules = dict.fromkeys(re.findall(r"insmod (\S+)", needed))
    (root / "modules").write_text("".join(Path(shutil.copy(m, root)).name + "\n" for m in modules))
    shutil.copy(work / f"kernel/boot/vmlinuz-{version}", work / "ready/vmlinuz")
    return work / "ready"


def prepare(folder: Path) -> Path:
    """Writes `folder`/initrd and returns the kernel, which is fetched only the first time."""
    cached = CACHE / MODULES.replace(" ", "+")
    if not cached.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CACHE) as work:
            ready = unpack_kernel(Path(work))
            if not cached.exists():
                ready.rename(cached)
    root = shutil.copytree(cached / "root", folder / "initrd.d")
    for name in ("bin", "dev", "new"):
        (root / name).mkdir()
    shutil.copy("/bin/busybox", root / "bin")
    shutil.copyfile(Path(__file__).with_name("init"), root / "init")
    (root / "init").chmod(0o755)
    shell("find . | cpio -o -H newc --quiet >../initrd", root)
    return cached / "vmlinuz"
