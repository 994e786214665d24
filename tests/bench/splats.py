"""Makes up a capture of Gaussian splats, and races llvmpipe on it.

llvmpipe gets its quads already projected, coloured and sorted; vitrine does all that in its time.
"""
import json
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from llvmpipe import Llvmpipe, unit
from program import Vitrine, compare_files, print_row

EYE, FOV = (0, 2.6, 2.9), 45
MIN_PSNR = 36
BLUR = 0.3
FLIP = np.array([-1, -1, 1])  # splat files have y down


@dataclass(frozen=True)
class Capture:
    centres: np.ndarray
    scales: np.ndarray
    turns: np.ndarray  # quaternions, w first
    colors: np.ndarray
    opacities: np.ndarray


def make_capture(count: int) -> Capture:
    """Discs and needles on a rough ring, with the spread of sizes and opacities of a real one."""
    random = np.random.default_rng(1)
    a, b = random.uniform(0, math.tau, (2, count))
    outwards = np.stack([np.cos(a), 0 * a, np.sin(a)], -1)
    normals = outwards * np.cos(b)[:, None] + np.outer(np.sin(b), [0, 1, 0])
    centres = outwards + normals * random.normal(0.45, 0.004, (count, 1))
    size = 1.6 / math.sqrt(count) * random.lognormal(0, 0.5, (count, 1))
    scales = size * random.lognormal([0.3, -0.5, -2], 0.4, (count, 3))
    # From +z to the normal, after a spin about +z.
    w, x, y, spin = 1 + normals[:, 2], -normals[:, 1], normals[:, 0], random.uniform(0, 4, count)
    c, s = np.cos(spin), np.sin(spin)
    turns = np.stack([w * c, x * c + y * s, y * c - x * s, w * s], -1)
    colors = 0.5 + 0.3 * np.sin(centres * [9, 14, 6]) + random.normal(0, 0.06, (count, 3))
    return Capture(centres, scales, turns / np.linalg.norm(turns, axis=1, keepdims=True),
                   colors.clip(0, 1), random.beta(1.3, 0.7, count).clip(0.02, 0.99))


def write_scene(capture: Capture, folder: Path) -> Path:
    names = ("x y z scale_0 scale_1 scale_2 rot_0 rot_1 rot_2 rot_3 "
             "f_dc_0 f_dc_1 f_dc_2 opacity").split()
    table = np.column_stack([capture.centres, np.log(capture.scales), capture.turns,
                             (capture.colors - 0.5) / 0.2820948,
                             np.log(capture.opacities / (1 - capture.opacities))])
    header = ["ply", "format binary_little_endian 1.0", f"element vertex {len(table)}",
              *(f"property float {name}" for name in names), "end_header", ""]
    model = folder / f"splats-{len(table)}.ply"
    model.write_bytes("\n".join(header).encode() + table.astype("<f4").tobytes())
    scene = model.with_suffix(".yaml")
    scene.write_text(json.dumps({
        "background": [0, 0, 0], "lights": [], "nodes": [{"model": model.name}],
        "camera": {"eye": EYE, "target": [0, 0, 0], "fov": FOV, "near": 0.1, "far": 100}}))
    return scene


def find_axes(capture: Capture) -> np.ndarray:
    """For each splat, the matrix whose columns are its three axes."""
    w, x, y, z = capture.turns.T
    rotation = np.array([[1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)],
                         [2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)],
                         [2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)]])
    return rotation.transpose(2, 0, 1) * capture.scales[:, None, :]


def write_quads(capture: Capture, size: tuple[int, int], path: Path) -> Path:
    """Far to near, each along its ellipse's axes and no larger than what can be seen of it."""
    eye = FLIP * EYE
    ahead = unit(-eye)
    right = unit(np.cross([0, 1, 0], ahead))
    view = np.array([right, np.cross(ahead, right), ahead])
    focal = size[1] / 2 / math.tan(math.radians(FOV / 2))
    seen = (capture.centres - eye) @ view.T
    slope, depth = seen[:, :2] / seen[:, 2:], seen[:, 2]
    flat = (view[:2] - slope[..., None] * view[2]) * focal / depth[:, None, None]
    flat = flat @ find_axes(capture)
    variances, directions = np.linalg.eigh(flat @ flat.transpose(0, 2, 1) + BLUR * np.eye(2))
    square = np.array([[-1, -1], [1, -1], [1, 1], [-1, -1], [1, 1], [-1, 1]])
    offsets = square * np.sqrt(2 * np.log(255 * capture.opacities))[:, None, None]
    pixels = slope[:, None] * focal + (
        offsets * np.sqrt(variances)[:, None]) @ directions.transpose(0, 2, 1)
    looks = np.column_stack([capture.colors, capture.opacities])[:, None].repeat(len(square), 1)
    corners = np.concatenate([2 * pixels / size, offsets, looks], axis=2, dtype="<f4")
    corners[np.argsort(-depth)].tofile(path)
    return path


def race(vitrine: Vitrine, peer_program: Path, folder: Path, counts: list[int]) -> bool:
    print()
    print_row("splats", "llvmpipe", "vitrine", "speed-up", "PSNR", "picture")
    matches = []
    for count in counts:
        capture = make_capture(count)
        scene = write_scene(capture, folder)
        peer = Llvmpipe(peer_program, scene, vitrine.size, vitrine.threads).held_to(vitrine.simd)
        peer.job = {**peer.job, "models": [], "placements": [],
                    "quads": str(write_quads(capture, vitrine.size, folder / "quads.bin"))}
        paths = folder / f"{scene.stem}-vitrine.png", folder / f"{scene.stem}-llvmpipe.ppm"
        vitrine.run("render", scene, "--output", paths[0])
        peer.draw(0, 1, paths[1])
        psnr, _ = compare_files(*paths)
        matches.append(psnr >= MIN_PSNR)
        theirs, ours = peer.time(min(vitrine.frames, 3), 1, False), vitrine.time(scene)
        print_row(f"{count:,}", f"{theirs:.1f} ms", f"{ours:.2f} ms", f"{theirs / ours:.1f}x",
                  f"{psnr:.1f} dB", "same" if matches[-1] else "DIFFERENT")
    return all(matches)


def report_motion(vitrine: Vitrine, folder: Path, count: int) -> None:
    scene = write_scene(make_capture(count), folder)
    print()
    print_row(f"{count:,}", "frame", "PSNR", "resident")
    paths = folder / "splats-full.png", folder / "splats-motion.png"
    vitrine.run("render", scene, "--set", "render.detail=full", "--output", paths[0])
    for step in map(str, range(5)):
        figures = vitrine.bench_once(scene, "--motion", step)
        vitrine.run("render", scene, "--motion", step, "--output", paths[1])
        print_row(f"--motion {step}", f"{figures['ms_mean']:.2f} ms",
                  f"{compare_files(*paths)[0]:.1f} dB", f"{figures['resident_mb']:.0f} MB")
