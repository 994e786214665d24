"""Runs vitrine for the benchmark, and compares and prints what comes out."""
import json
import math
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

OUTLIER_LEVELS = 32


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

    def runs_here(self, scene: Path) -> bool:
        """Whether this CPU has the instruction set."""
        words = [str(self.program), "bench", str(scene), "--size", "8x8", "--simd", self.simd]
        return subprocess.run(words, capture_output=True).returncode == 0


def print_row(name: str, *cells: str) -> None:
    print(f"{name:14}" + "".join(f"{cell:>13}" for cell in cells), flush=True)


def compare_files(first: Path, second: Path) -> tuple[float, float]:
    """The PSNR in dB, and the share of pixels that are plainly different."""
    a, b = (np.asarray(Image.open(path), float) for path in (first, second))
    error = np.abs(a - b)
    psnr = 10 * math.log10(255 ** 2 / max(float((error ** 2).mean()), 1e-5))
    return psnr, float((error.max(axis=2) > OUTLIER_LEVELS).mean())
