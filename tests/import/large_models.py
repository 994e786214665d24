#!/usr/bin/python3
"""large_models.py TRIANGLES FOLDER: writes one bumpy torus as OBJ, STL, PLY, GLB and 3MF.

For measuring how the cost of loading grows. Needs python3-numpy.
"""
import json
import math
import struct
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np


def torus(triangles: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    side = math.ceil(math.sqrt(triangles / 2))
    row, column = np.divmod(np.arange(side * side, dtype="<u4"), side)
    around, across = row * (2 * math.pi / side), column * (2 * math.pi / side)
    centre = np.stack([np.cos(around), np.zeros_like(around), np.sin(around)], 1)
    normals = centre * np.cos(across)[:, None] + np.outer(np.sin(across), [0, 1, 0])
    tube = 0.4 + 0.02 * np.sin(24 * around) * np.sin(12 * across)
    rows, columns = (row * side, (row + 1) % side * side), (column, (column + 1) % side)
    corners = [rows[i] + columns[k] for i, k in [(0, 0), (0, 1), (1, 1), (0, 0), (1, 1), (1, 0)]]
    faces = np.stack(corners, 1).reshape(-1, 3).astype("<u4")
    return (centre + normals * tube[:, None]).astype("<f4"), normals.astype("<f4"), faces


def format_rows(line: str, table: np.ndarray) -> Iterator[bytes]:
    for rows in np.array_split(table, 100):
        yield (line * len(rows) % tuple(rows.ravel().tolist())).encode()


def write_obj(path: Path, points: np.ndarray, faces: np.ndarray) -> None:
    with path.open("wb") as file:
        file.writelines(format_rows("v %.6f %.6f %.6f\n", points))
        file.writelines(format_rows("f %d %d %d\n", faces + 1))


def write_3mf(path: Path, points: np.ndarray, faces: np.ndarray) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        with archive.open("3D/3dmodel.model", "w", force_zip64=True) as file:
            file.write(b'<model><resources><object id="1"><mesh><vertices>')
            file.writelines(format_rows('<vertex x="%.6f" y="%.6f" z="%.6f"/>\n', points))
            file.write(b"</vertices><triangles>")
            file.writelines(format_rows('<triangle v1="%d" v2="%d" v3="%d"/>\n', faces))
            file.write(b"</triangles></mesh></object></resources>"
                       b'<build><item objectid="1"/></build></model>')


def write_stl(path: Path, points: np.ndarray, faces: np.ndarray) -> None:
    facets = np.zeros(len(faces), [("normal", "<f4", 3), ("corners", "<f4", 9), ("spare", "<u2")])
    facets["corners"] = points[faces].reshape(-1, 9)
    path.write_bytes(struct.pack("<80xI", len(faces)) + facets.tobytes())


def write_ply(path: Path, points: np.ndarray, faces: np.ndarray) -> None:
    rows = np.full(len(faces), 3, [("count", "u1"), ("corners", "<u4", 3)])
    rows["corners"] = faces
    header = (f"ply\nformat binary_little_endian 1.0\nelement vertex {len(points)}\n"
              "property float x\nproperty float y\nproperty float z\n"
              f"element face {len(faces)}\nproperty list uchar uint vertex_indices\nend_header\n")
    path.write_bytes(header.encode() + points.tobytes() + rows.tobytes())


def write_glb(path: Path, points: np.ndarray, normals: np.ndarray, faces: np.ndarray) -> None:
    data = points.tobytes() + normals.tobytes() + faces.tobytes()
    arrays = [("VEC3", 5126, len(points))] * 2 + [("SCALAR", 5125, faces.size)]
    primitive = {"attributes": {"POSITION": 0, "NORMAL": 1}, "indices": 2, "material": 0}
    text = json.dumps({
        "asset": {"version": "2.0"}, "materials": [{}], "meshes": [{"primitives": [primitive]}],
        "buffers": [{"byteLength": len(data)}],
        "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
        "accessors": [{"bufferView": 0, "byteOffset": i * points.nbytes, "type": kind,
                       "componentType": component, "count": count}
                      for i, (kind, component, count) in enumerate(arrays)]}).encode()
    text += b" " * (-len(text) % 4)
    path.write_bytes(struct.pack("<4sIII4s", b"glTF", 2, 28 + len(text) + len(data), len(text),
                                 b"JSON") + text + struct.pack("<I4s", len(data), b"BIN") + data)


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    points, normals, faces = torus(int(sys.argv[1]))
    folder = Path(sys.argv[2])
    folder.mkdir(parents=True, exist_ok=True)
    write_obj(folder / "torus.obj", points, faces)
    write_stl(folder / "torus.stl", points, faces)
    write_ply(folder / "torus.ply", points, faces)
    write_glb(folder / "torus.glb", points, normals, faces)
    write_3mf(folder / "torus.3mf", points, faces)


if __name__ == "__main__":
    main()
