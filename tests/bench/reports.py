"""Measures vitrine against itself: on more cores, in motion, and with large files."""
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

import workloads
from program import Vitrine, compare_files, print_row

MOTION_STEPS = range(5)
SIMULATED_CORES = 2, 4, 8, 32


def report_scaling(vitrine: Vitrine, scenes: list[Path]) -> None:
    width, height = vitrine.size
    print()
    print_row("4 samples", "triangles", "1 thread", f"{vitrine.threads} threads", "serial share",
              "4x pixels", "resident")
    for scene in scenes:
        usual = vitrine.bench(scene)
        alone = replace(vitrine, threads=1).time(scene)
        large = replace(vitrine, size=(2 * width, 2 * height)).time(scene)
        serial = vitrine.bench_once(scene, "--stages")["serial_share"]
        print_row(scene.stem, f"{usual['triangles']:,}", f"{alone:.2f} ms",
                  f"{alone / usual['ms_mean']:.2f}x", f"{serial:.1%}",
                  f"{large / usual['ms_mean']:.2f}x time", f"{usual['resident_mb']:.1f} MB")


def report_cores(vitrine: Vitrine, scenes: list[Path]) -> None:
    print()
    print_row("simulated", *(f"{cores} cores" for cores in SIMULATED_CORES))
    for scene in scenes:
        words = [vitrine.program.with_name("bench-cores"), scene, *SIMULATED_CORES]
        gains = subprocess.check_output([str(word) for word in words], text=True).split()
        print_row(scene.stem, *(f"{float(gain):.1f}x" for gain in gains))


def report_motion(vitrine: Vitrine, folder: Path) -> None:
    """Each picture is the last of a short run, so that what frames carry over counts."""
    scene = workloads.studio(folder)
    print()
    print_row("--motion", "frame", "speed-up", "PSNR")
    times = [vitrine.time(scene, "--motion", str(step)) for step in MOTION_STEPS]
    for step, time in zip(MOTION_STEPS, times):
        vitrine.run("render", scene, "--motion", step, "--frames", 3,
                    "--output", folder / f"motion{step}-%d.png")
        psnr, _ = compare_files(folder / "motion0-2.png", folder / f"motion{step}-2.png")
        print_row(str(step), f"{time:.2f} ms", f"{times[0] / time:.2f}x",
                  f"{psnr:.1f} dB" if step else "")


def report_extremes(vitrine: Vitrine, folder: Path) -> None:
    count = workloads.SWARM_SIZE
    few, many = (vitrine.time(workloads.swarm(folder, size)) for size in (count, 10 * count))
    print(f"\n{10 * count:,} instances take {many:.2f} ms, {many / few:.1f} times what "
          f"{count:,} do.", flush=True)

    ornament = workloads.ornament(folder)
    full, partial = vitrine.time(ornament), vitrine.time(ornament, "--partial")
    print(f"A small object that turns in a still scene takes {partial:.2f} ms, "
          f"{partial / full:.1%} of a full frame.", flush=True)


def report_loads(vitrine: Vitrine, folder: Path, triangles: int) -> None:
    """The first load fills an empty cache, and the second uses it."""
    print()
    print_row("loading", "triangles", "first load", "resident", "second load", "resident", "frame",
              "on disk")
    for write in workloads.giant, workloads.photo_scan:
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            scene, cache = write(Path(scratch), triangles), Path(scratch) / "cache"
            first, second = (replace(vitrine, cache=str(cache)).bench_once(scene) for _ in range(2))
            stored = sum(entry.stat().st_size for entry in cache.glob("*"))
        print_row(scene.stem, f"{first['triangles']:,}",
                  f"{first['ms_load'] / 1e3:.2f} s", f"{first['resident_mb']:.0f} MB",
                  f"{second['ms_load'] / 1e3:.2f} s", f"{second['resident_mb']:.0f} MB",
                  f"{second['ms_mean']:.1f} ms", f"{stored / 2**20:.0f} MB")


def compare_details(vitrine: Vitrine, model: Path) -> list[str]:
    """The cells for a frame in full and in automatic detail, their ratio, and their PSNR."""
    times, pictures = [], []
    for detail in "full", "auto":
        times.append(vitrine.time(model, "--set", f"render.detail={detail}"))
        pictures.append(model.with_name(f"{detail}.png"))
        vitrine.run("render", model, "--set", f"render.detail={detail}", "-o", pictures[-1])
    psnr, _ = compare_files(*pictures)
    return [*(f"{time:.1f} ms" for time in times), f"{times[0] / times[1]:.1f}x", f"{psnr:.1f} dB"]


def report_clouds(vitrine: Vitrine, folder: Path, points: int) -> None:
    print()
    print_row("points", "first load", "second load", "resident", "full", "auto", "speed-up", "PSNR")
    for count in points // 10, points:
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            model = workloads.point_cloud(Path(scratch), count)
            cached = replace(vitrine, cache=f"{scratch}/cache")
            first, second = (cached.bench_once(model) for _ in range(2))
            print_row(f"{count:,}", *(f"{run['ms_load'] / 1e3:.2f} s" for run in (first, second)),
                      f"{second['resident_mb']:.0f} MB", *compare_details(cached, model))


def report_detail(vitrine: Vitrine, folder: Path, triangles: int) -> None:
    """A frame should not cost more for a denser scan, nor a load for shuffled faces."""
    print()
    print_row("detail", "triangles", "first load", "full", "auto", "speed-up", "PSNR")
    for name, count in ("sparse", triangles // 10), ("dense", triangles), ("shuffled", triangles):
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            model = workloads.rough_scan(Path(scratch), count, name == "shuffled")
            cached = replace(vitrine, cache=f"{scratch}/cache")
            first = cached.bench_once(model)
            print_row(name, f"{first['triangles']:,}", f"{first['ms_load'] / 1e3:.2f} s",
                      *compare_details(cached, model))
