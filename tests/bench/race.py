"""Races vitrine against Mesa's llvmpipe on the same scenes and cores, checks that the two draw the
same picture, and measures how vitrine scales. It fails if a pair of pictures differs."""
import argparse
import os
import statistics
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import reports
import splats
import workloads
from llvmpipe import Llvmpipe
from program import Vitrine, compare_files, print_row

MIN_PSNR, MAX_OUTLIERS = 42.0, 0.0004
WIDTHS = "avx512", "avx2", "sse4", "neon"
PICTURE_SECONDS = 0.4


def compare_pictures(vitrine: Vitrine, peer: Llvmpipe, scene: Path,
                     folder: Path) -> tuple[float, float]:
    stem = f"{scene.stem}-{vitrine.samples}"
    paths = folder / f"{stem}-vitrine.png", folder / f"{stem}-llvmpipe.ppm"
    vitrine.run("render", scene, "--time", PICTURE_SECONDS, "--output", paths[0])
    peer.draw(PICTURE_SECONDS, vitrine.samples, paths[1])
    return compare_files(*paths)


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


def race_widths(vitrine: Vitrine, peers: dict[Path, Llvmpipe]) -> None:
    """With one sample. Against four lanes llvmpipe is held to SSE4.1, as on such a CPU."""
    print()
    print_row("--simd", *(scene.stem for scene in peers), "mean")
    for simd in WIDTHS:
        narrow = replace(vitrine, simd=simd, samples=1)
        if not narrow.runs_here(next(iter(peers))):
            continue
        ratios = []
        for scene, peer in peers.items():
            theirs, ours = time_both(narrow, peer.held_to(simd), scene)
            ratios.append(theirs / ours)
        ratios.append(statistics.geometric_mean(ratios))
        print_row(simd, *(f"{ratio:.1f}x" for ratio in ratios))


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
    parser.add_argument("--race-only", action="store_true", help="measure nothing else")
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
    peers = {scene: Llvmpipe(build / "bench-llvmpipe", scene, options.size,
                             options.threads).held_to(options.simd)
             for scene in usual + options.scenes}

    simd = replace(vitrine, frames=1).bench_once(next(iter(peers)))["simd"]
    print("%dx%d" % options.size, f"on {options.threads} threads, with {simd}.",
          f"The scenes and pictures are in {folder}")
    timed = 1 if options.time_first else len(peers)
    matches = [race(replace(vitrine, samples=samples), peers, folder, timed) for samples in (1, 4)]
    if usual:
        counts = [20_000] if options.time_first else [125_000, 500_000]
        matches.append(splats.race(vitrine, build / "bench-llvmpipe", folder, counts))
    if not options.race_only:
        race_widths(vitrine, peers)
        reports.report_scaling(vitrine, list(peers))
        reports.report_cores(vitrine, [*peers, *([workloads.speck(folder)] if usual else [])])
        if usual:
            reports.report_motion(vitrine, folder)
            splats.report_motion(vitrine, folder, 3_000_000)
            reports.report_extremes(vitrine, folder)
            reports.report_loads(vitrine, folder, options.triangles)
            reports.report_detail(vitrine, folder, options.triangles)
            reports.report_clouds(vitrine, folder, 2 * options.triangles)
    return 0 if all(matches) else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyError as key:
        sys.exit(f"To be raced, a scene must give {key}: nothing is fitted for llvmpipe.")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(str(error))
