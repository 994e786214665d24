"""Writes the benchmark's scenes, one for each kind of work, from Debian's packaged models."""
import json
import math
import random
from pathlib import Path
from typing import Any, Callable

import numpy as np
from PIL import Image

Table = dict[str, Any]

BUNNY = "/usr/share/glmark2/models/bunny.obj"
ENGINE = "/usr/share/assimp/models/glTF2/2CylinderEngine-glTF-Binary/2CylinderEngine.glb"
TEXTURES = "/usr/share/glmark2/textures"
SWARM_SIZE = 5000
PHOTO_SIDE = 8192

MATERIALS = {
    "clay": {"color": [0.7, 0.45, 0.3], "specular": [0.4, 0.4, 0.4], "shininess": 48},
    "jade": {"color": [0.2, 0.6, 0.4], "specular": [0.5, 0.5, 0.5], "shininess": 80},
    "wood": {"texture": f"{TEXTURES}/crate-base.png", "specular": [0.2, 0.2, 0.2]},
    "grass": {"texture": f"{TEXTURES}/terrain-grasslight-512.jpg"},
    "photo": {"texture": "photo.jpg"},
}


def torus(around: int, across: int, thickness: float) -> tuple[np.ndarray, np.ndarray]:
    """Vertices as x, y, z, nx, ny, nz, s and t, and the triangles between them."""
    s, t = np.meshgrid(np.linspace(0, 1, around + 1), np.linspace(0, 1, across + 1), indexing="ij")
    outwards = np.stack([np.cos(math.tau * s), 0 * s, np.sin(math.tau * s)], -1)
    normal = outwards * np.cos(math.tau * t)[..., None]
    normal[..., 1] = np.sin(math.tau * t)
    vertices = np.dstack([outwards + thickness * normal, normal, 4 * s, t]).reshape(-1, 8)
    grid = np.arange(len(vertices)).reshape(s.shape)
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    return vertices, np.stack([a, b, c, a, c, d], -1).reshape(-1, 3)


def write_ply(path: Path, vertices: np.ndarray, triangles: np.ndarray) -> str:
    names = "x y z nx ny nz s t".split()[:vertices.shape[1]]
    header = ["ply", "format binary_little_endian 1.0", f"element vertex {len(vertices)}",
              *(f"property float {name}" for name in names), f"element face {len(triangles)}",
              "property list uchar int vertex_indices", "end_header", ""]
    faces = np.empty(len(triangles), [("count", "u1"), ("corners", "<i4", 3)])
    faces["count"], faces["corners"] = 3, triangles
    path.write_bytes("\n".join(header).encode() + vertices.astype("<f4").tobytes()
                     + faces.tobytes())
    return path.name


def write_scene(path: Path, nodes: list[Table], eye: list[float], orbit: float = 30) -> Path:
    reach = math.hypot(*eye)
    used = {node.get("material") for node in nodes}
    scene = {
        "version": 1,
        "background": "#202830",
        "camera": {"eye": eye, "target": [0, 0, 0], "near": round(reach / 20, 3),
                   "far": round(reach * 20, 3), "orbit": orbit},
        "render": {"shadows": False, "tonemap": "none"},
        "lights": [
            {"type": "ambient", "intensity": 0.12},
            {"type": "directional", "direction": [-0.4, -0.8, -0.5], "intensity": 0.8},
            {"type": "point", "position": [-reach, reach / 2, reach], "color": [0.3, 0.45, 0.7]},
        ],
        "materials": {name: MATERIALS[name] for name in MATERIALS if name in used},
        "nodes": nodes,
    }
    path.write_text(json.dumps(scene))
    return path


def scatter(node: Table, materials: list[str], count: int, extent: list[float]) -> list[Table]:
    chance = random.Random(count)

    def vector(sides: list[float]) -> list[float]:
        return [round(chance.uniform(-side, side), 3) for side in sides]

    return [{**node, "material": chance.choice(materials), "translate": vector(extent),
             "rotate": {"axis": vector([1, 1, 1]), "angle": chance.randrange(360)}}
            for _ in range(count)]


def bunny_node(**more: Any) -> Table:
    return {"model": BUNNY, "crease": 180, "material": "clay", **more}


def bunny(folder: Path) -> Path:
    """One scanned model, seen whole."""
    return write_scene(folder / "bunny.yaml", [bunny_node()], [0, 0.7, 3.1])


def close_up(folder: Path) -> Path:
    """The same, filling the screen."""
    return write_scene(folder / "close-up.yaml", [bunny_node(translate=[0, 0.2, 0])], [0, 0.3, 1.4])


def engine(folder: Path) -> Path:
    """A CAD assembly, with long thin triangles and hidden parts."""
    nodes = [{"model": ENGINE, "translate": [0, 40, 0]}]
    return write_scene(folder / "engine.yaml", nodes, [-300, 260, 520])


def swarm(folder: Path, count: int = SWARM_SIZE) -> Path:
    """Thousands of small instances."""
    bead = {"model": write_ply(folder / "bead.ply", *torus(12, 8, 0.45)), "scale": 0.16}
    nodes = scatter(bead, ["clay", "jade"], count, [10, 4, 10])
    name = "swarm.yaml" if count == SWARM_SIZE else f"swarm-{count}.yaml"
    return write_scene(folder / name, nodes, [0, 6, 19])


def pile(folder: Path) -> Path:
    """Dense meshes that overlap and run through one another."""
    nodes = scatter(bunny_node(), ["clay", "jade"], 40, [2.5, 1, 2.5])
    return write_scene(folder / "pile.yaml", nodes, [0, 3, 7])


def ring_nodes(folder: Path) -> list[Table]:
    ring = {"model": write_ply(folder / "ring.ply", *torus(64, 32, 0.4))}
    return scatter(ring, ["wood", "grass"], 60, [6, 2.5, 6])


def rings(folder: Path) -> Path:
    """Curved, textured surfaces over most of the screen."""
    return write_scene(folder / "rings.yaml", ring_nodes(folder), [0, 4, 11])


def ornament(folder: Path) -> Path:
    """A small object that turns in a still scene."""
    turning = bunny_node(translate=[0, 3, 8], scale=0.12, spin={"axis": [0, 1, 0], "speed": 90})
    return write_scene(folder / "ornament.yaml", [*ring_nodes(folder), turning], [0, 4, 11], 0)


def speck(folder: Path) -> Path:
    """A dense mesh, drawn in full within a few tiles."""
    path = write_scene(folder / "speck.yaml", [bunny_node()], [0, 5, 22])
    scene = json.loads(path.read_text())
    scene["render"]["detail"] = "full"
    path.write_text(json.dumps(scene))
    return path


def studio(folder: Path) -> Path:
    """Textured surfaces in the default look, filling the screen."""
    scene = {"camera": {"eye": [0, 2.5, 8], "target": [0, 0, 0], "orbit": 12},
             "materials": {name: MATERIALS[name] for name in ("wood", "grass")},
             "nodes": ring_nodes(folder)}
    (folder / "studio.yaml").write_text(json.dumps(scene))
    return folder / "studio.yaml"


def giant(folder: Path, triangles: int) -> Path:
    """One mesh with at least that many triangles."""
    across = math.ceil(math.sqrt(triangles / 4))
    vertices, faces = torus(2 * across, across, 0.4)
    model = write_ply(folder / "giant.ply", vertices[:, :6], faces)
    return write_scene(folder / "giant.yaml", [{"model": model, "material": "jade"}], [0, 1.8, 2.6])


def rough_scan(folder: Path, triangles: int, shuffled: bool = False) -> Path:
    """A bare model with bumps all over and no normals, which is shown in the studio."""
    across = math.ceil(math.sqrt(triangles / 4))
    s, t = np.meshgrid(*(np.linspace(0, math.tau, count, endpoint=False, dtype=np.float32)
                         for count in (2 * across, across)), indexing="ij", sparse=True)
    radius = 0.4 + 0.008 * np.sin(70 * s + 3 * np.sin(5 * t)) * np.sin(24 * t + 2 * np.sin(9 * s))
    reach = 1 + radius * np.cos(t)
    vertices = np.stack([reach * np.cos(s), radius * np.sin(t), reach * np.sin(s)], -1)
    a = np.arange(radius.size, dtype=np.int32).reshape(radius.shape)
    b, c, d = np.roll(a, -1, 1), np.roll(a, -1, (0, 1)), np.roll(a, -1, 0)
    faces = np.stack([a, b, c, a, c, d], -1).reshape(-1, 3)
    if shuffled:
        faces = faces[np.random.default_rng(1).permutation(len(faces))]
    return folder / write_ply(folder / "scan.ply", vertices.reshape(-1, 3), faces)


def point_cloud(folder: Path, count: int) -> Path:
    """Coloured points at random on a bumpy ring, without normals, shown in the studio."""
    s, t = np.random.default_rng(1).random((2, count), np.float32) * np.float32(math.tau)
    radius = 0.4 + 0.008 * np.sin(70 * s + 3 * np.sin(5 * t)) * np.sin(24 * t + 2 * np.sin(9 * s))
    reach = 1 + radius * np.cos(t)
    points = np.empty(count, [("position", "<f4", 3), ("color", "u1", 3)])
    points["position"] = np.stack([reach * np.cos(s), radius * np.sin(t), reach * np.sin(s)], -1)
    points["color"] = 160 + 80 * np.sin(4 * points["position"])
    header = ["ply", "format binary_little_endian 1.0", f"element vertex {count}",
              *(f"property float {axis}" for axis in "xyz"),
              *(f"property uchar {name}" for name in ("red", "green", "blue")), "end_header", ""]
    (folder / "cloud.ply").write_bytes("\n".join(header).encode() + points.tobytes())
    return folder / "cloud.ply"


def photo_scan(folder: Path, triangles: int) -> Path:
    """As photogrammetry gives: a tenth of that many triangles, and one large texture."""
    with Image.open(f"{TEXTURES}/terrain-grasslight-512.jpg") as grass:
        grass.resize((PHOTO_SIDE, PHOTO_SIDE)).save(folder / "photo.jpg", quality=90)
    across = math.ceil(math.sqrt(triangles / 40))
    vertices, faces = torus(2 * across, across, 0.4)
    vertices[:, 6] /= vertices[:, 6].max()
    node = {"model": write_ply(folder / "photo.ply", vertices, faces), "material": "photo"}
    return write_scene(folder / "photo_scan.yaml", [node], [0, 1.8, 2.6])


RACED: list[Callable[[Path], Path]] = [bunny, close_up, engine, swarm, pile, rings]
