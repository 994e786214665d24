"""Races vitrine against Mesa's llvmpipe on the same scenes and cores, checks that the two draw the
same picture, and measures how vitrine scales. It fails if a pair of pictures differs."""
import argparse
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

import workloads
from llvmpipe import Llvmpipe

MIN_PSNR, MAX_OUTLIERS, OUTLIER_LEVELS = 42.0, 0.0004, 32
PICTURE_SECONDS = 0.4


@dataclass(frozen=True)
class Vitrine:
    """The program and the settings of one measurement."""
    program: Path
    size: tuple[int, int]
    threads: int
    simd: str
    frames: int
    rounds: int
    samples: int = 4
    cache: str = "none"

    def run(self, command: str, scene: Path, *more: Any) -> str:
        words = [self.program, command, scene, "--size", "%dx%d" % self.size,
                 "--threads", self.threads, "--simd", self.simd, "--cache", self.cache,
                 "--set", f"render.antialias={self.samples}", *more]
        return subprocess.check_output([str(word) for word in words], text=True)

    def bench_once(self, scene: Path, *more: str) -> dict[str, Any]:
        return json.loads(self.run("bench", scene, "--frames", self.frames, "--json", *more))

    def bench(self, scene: Path, *more: str) -> dict[str, Any]:
        """The round with the median time."""
        rounds = [self.bench_once(scene, *more) for _ in range(self.rounds)]
        return sorted(rounds, key=lambda figures: figures["ms_mean"])[self.rounds // 2]

    def time(self, scene: Path, *more: str) -> float:
        return self.bench(scene, *more)["ms_mean"]


def print_row(name: str, *cells: str) -> None:
    print(f"{name:14}" + "".join(f"{cell:>13}" for cell in cells), flush=True)


def compare_pictures(vitrine: Vitrine, peer: Llvmpipe, scene: Path,
                     folder: Path) -> tuple[float, float]:
    """The PSNR in dB, and the share of pixels that are plainly different."""
    stem = f"{scene.stem}-{vitrine.samples}"
    paths = folder / f"{stem}-vitrine.png", folder / f"{stem}-llvmpipe.ppm"
    vitrine.run("render", scene, "--time", PICTURE_SECONDS, "--output", paths[0])
    peer.draw(PICTURE_SECONDS, vitrine.samples, paths[1])
    ours, theirs = (np.asarray(Image.open(path), float) for path in paths)
    error = np.abs(ours - theirs)
    psnr = 10 * math.log10(255 ** 2 / max(float((error ** 2).mean()), 1e-5))
    return psnr, float((error.max(axis=2) > OUTLIER_LEVELS).mean())


def time_both(vitrine: Vitrine, peer: Llvmpipe, scene: Path) -> tuple[float, float]:
    """They take turns, so that a noisy spell hits both. llvmpipe gets its better strategy."""
    trial = min(vitrine.frames, 4)
    prepass = peer.time(trial, vitrine.samples, True) < peer.time(trial, vitrine.samples, False)
    rounds = [(peer.time(vitrine.frames, vitrine.samples, prepass),
               vitrine.bench_once(scene)["ms_mean"]) for _ in range(vitrine.rounds)]
    theirs, ours = (statistics.median(times) for times in zip(*rounds))
    return theirs, ours


def race(vitrine: Vitrine, peers: dict[Path, Llvmpipe], folder: Path, timed: int) -> bool:
    """Compares the pictures of all scenes, and the times of the first `timed`."""
    print()
    print_row(f"{vitrine.samples} sample{'s' * (vitrine.samples > 1)}",
              "llvmpipe", "vitrine", "speed-up", "PSNR", "pixels off", "picture")
    ratios: list[float] = []
    matches = []
    for scene, peer in peers.items():
        psnr, outliers = compare_pictures(vitrine, peer, scene, folder)
        times = ["", "", ""]
        if len(ratios) < timed:
            theirs, ours = time_both(vitrine, peer, scene)
            ratios.append(theirs / ours)
            times = [f"{theirs:.1f} ms", f"{ours:.2f} ms", f"{ratios[-1]:.1f}x"]
        matches.append(psnr >= MIN_PSNR and outliers <= MAX_OUTLIERS)
        print_row(scene.stem, *times, f"{psnr:.1f} dB", f"{outliers:.3%}",
                  "same" if matches[-1] else "DIFFERENT")
    print_row("geometric mean", "", "", f"{statistics.geometric_mean(ratios):.1f}x")
    return all(matches)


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


def parse_size(text: str) -> tuple[int, int]:
    width, height = text.split("x")
    return int(width), int(height)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("scenes", nargs="*", type=Path, help="scene files to race as well")
    parser.add_argument("--build", type=Path, default=".", help="where the programs are")
    parser.add_argument("--size", type=parse_size, default="1920x1080", help="of the pictures")
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)),
                        help="both sides are held to this many CPUs")
    parser.add_argument("--simd", default="auto", help="vitrine's instruction set")
    parser.add_argument("--frames", type=int, default=30, help="in each round")
    parser.add_argument("--rounds", type=int, default=3, help="of which the median counts")
    parser.add_argument("--triangles", type=int, default=10_000_000, help="in the largest mesh")
    parser.add_argument("--only-named", action="store_true", help="leave the usual scenes out")
    parser.add_argument("--race-only", action="store_true", help="do not measure scaling")
    parser.add_argument("--time-first", action="store_true",
                        help="of the other scenes, compare only the pictures")
    arguments = parser.parse_intermixed_args()
    if arguments.only_named and not arguments.scenes:
        parser.error("--only-named needs a scene")
    return arguments


def main() -> int:
    options = parse_arguments()
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:options.threads])
    build = options.build.resolve()
    folder = build / "bench-output"
    folder.mkdir(exist_ok=True)
    vitrine = Vitrine(build / "vitrine", options.size, options.threads, options.simd,
                      options.frames, options.rounds)
    usual = [] if options.only_named else [write(folder) for write in workloads.RACED]
    peers = {scene: Llvmpipe(build / "bench-llvmpipe", scene, options.size, options.threads)
             for scene in usual + options.scenes}

    simd = replace(vitrine, frames=1).bench_once(next(iter(peers)))["simd"]
    print("%dx%d" % options.size, f"on {options.threads} threads, with {simd}.",
          f"The scenes and pictures are in {folder}")
    timed = 1 if options.time_first else len(peers)
    matches = [race(replace(vitrine, samples=samples), peers, folder, timed) for samples in (1, 4)]
    if not options.race_only:
        report_scaling(vitrine, list(peers))
        if usual:
            report_extremes(vitrine, folder)
            report_loads(vitrine, folder, options.triangles)
    return 0 if all(matches) else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyError as key:
        sys.exit(f"To be raced, a scene must give {key}: nothing is fitted for llvmpipe.")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(str(error))
