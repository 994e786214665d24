"""Turns a scene file into a job for the OpenGL peer (peer.h), and runs it.

It shares no code with vitrine, so a picture that matches is evidence for both. It knows only the
core of the format: `model` nodes, classic materials, glTF's own, lights, fog and a full camera.
"""
import copy
import json
import math
import os
import subprocess
from pathlib import Path
from typing import Any, Iterator, Sequence

import numpy as np
import yaml

Table = dict[str, Any]
WARM_UP_FRAMES = 2


def linear_color(value: Any) -> np.ndarray:
    if not isinstance(value, str):
        return np.array(value, float)
    srgb = np.array(list(bytes.fromhex(value[1:]))) / 255
    return np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)


def unit(vector: Any) -> np.ndarray:
    return np.array(vector, float) / np.linalg.norm(vector)


def affine(linear: Any, shift: Any = (0, 0, 0)) -> np.ndarray:
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = linear, shift
    return matrix


def rotation(axis: Any, angle: float) -> np.ndarray:
    axis, cosine, sine = unit(axis), math.cos(math.radians(angle)), math.sin(math.radians(angle))
    across = np.cross(np.eye(3), axis)
    return np.eye(3) * cosine + np.outer(axis, axis) * (1 - cosine) + across * sine


def columns(matrix: np.ndarray) -> list[float]:
    return matrix.T.flatten().tolist()


def node_matrix(node: Table) -> np.ndarray:
    shear = np.eye(3)
    for (row, column), amount in node.get("shear", {}).items():
        shear["xyz".index(row), "xyz".index(column)] = amount
    turn = rotation(**node["rotate"]) if "rotate" in node else np.eye(3)
    linear = turn @ shear @ np.diag(np.ones(3) * node.get("scale", 1))
    pivot = np.array(node.get("pivot", [0, 0, 0]), float)
    return affine(linear, node.get("translate", [0, 0, 0]) + pivot - linear @ pivot)


def flatten(nodes: list[Table], parent: np.ndarray,
            inherited: str | None) -> Iterator[tuple[str, str | None, np.ndarray]]:
    """Each model's path, material and matrix."""
    for node in nodes:
        matrix, material = parent @ node_matrix(node), node.get("material", inherited)
        if "model" in node:
            yield node["model"], material, matrix
        yield from flatten(node.get("children", []), matrix, material)


def camera_at(camera: Table, seconds: float, aspect: float) -> Table:
    target, up = np.array(camera["target"], float), camera.get("up", [0, 1, 0])
    eye = target + rotation(up, camera.get("orbit", 0) * seconds) @ (camera["eye"] - target)
    back = unit(eye - target)
    right = unit(np.cross(up, back))
    view = affine([right, np.cross(back, right), back]) @ affine(np.eye(3), -eye)
    near, far = camera["near"], camera["far"]
    middle = (near + far) / (near - far)
    if camera.get("projection") == "orthographic":
        scale = 2 / camera["height"]
        lens = affine(np.diag([scale / aspect, -scale, 2 / (near - far)]), [0, 0, middle])
        return {"matrix": columns(lens @ view), "eye": [*back, 0]}
    scale = 1 / math.tan(math.radians(camera.get("fov", 45)) / 2)
    lens = np.diag([scale / aspect, -scale, middle, 0])
    lens[2, 3], lens[3, 2] = 2 * near * far / (near - far), -1
    return {"matrix": columns(lens @ view), "eye": [*eye, 1]}


def vec3(values: Any) -> str:
    return "vec3(%.7f, %.7f, %.7f)" % tuple(values)


def defines(**values: Any) -> str:
    """Leaves out those that are None or False."""
    return "".join(f"#define {name} {value}\n" for name, value in values.items()
                   if value is not None and value is not False)


def light_power(light: Table) -> np.ndarray:
    return linear_color(light.get("color", [1, 1, 1])) * light.get("intensity", 1)


def light_call(light: Table) -> str:
    arguments = []
    if light["type"] != "directional":
        arguments += [vec3(light["position"]), vec3(light.get("attenuation", [1, 0, 0]))]
    if light["type"] != "point":
        arguments.append(vec3(unit(light["direction"])))
    if light["type"] == "spot":
        angles = light["angle"], light.get("inner_angle", light["angle"])
        arguments += [f"{math.cos(math.radians(angle)):.7f}" for angle in angles]
    return f"{light['type']}({', '.join(arguments)}, {vec3(light_power(light))});"


def scene_defines(scene: Table) -> str:
    lights, render, fog = scene["lights"], scene.get("render", {}), scene.get("fog")
    ambient = [light_power(light) for light in lights if light["type"] == "ambient"]
    text = defines(
        AMBIENT=vec3(sum(ambient, np.zeros(3))),
        LIGHTS=" ".join(light_call(light) for light in lights if light["type"] != "ambient"),
        PER_VERTEX={"flat": "in_extra", "gouraud": "in_position"}.get(render.get("shading")),
        MIRROR_VECTOR=render.get("specular") == "phong")
    if fog:
        text += defines(FOG_COLOR=vec3(linear_color(fog["color"])),
                        FOG_START=float(fog["start"]), FOG_END=float(fog["end"]))
    return text


def describe_material(material: Table, folder: Path) -> Table:
    two_sided, opacity = material.get("double_sided", False), float(material.get("opacity", 1))
    return {
        "texture": str(folder / material["texture"]) if "texture" in material else None,
        "two_sided": two_sided,
        "blended": opacity < 1,
        "defines": defines(COLOR=vec3(linear_color(material.get("color", [1, 1, 1]))),
                           SPECULAR=vec3(linear_color(material.get("specular", [0, 0, 0]))),
                           EMISSIVE=vec3(linear_color(material.get("emissive", [0, 0, 0]))),
                           SHININESS=float(material.get("shininess", 32)), OPACITY=opacity,
                           MAP0="texture" in material, TWO_SIDED=two_sided),
    }


class Llvmpipe:
    """One scene at one size. A key that it needs and the scene lacks raises KeyError."""

    def __init__(self, program: Path, path: Path, size: tuple[int, int], threads: int) -> None:
        scene = yaml.load(path.read_text(), yaml.CSafeLoader)
        folder, materials = path.resolve().parent, scene.get("materials", {})
        placements = list(flatten(scene["nodes"], np.eye(4), None))
        models = sorted({model for model, _, _ in placements})
        self.program, self.threads = program, threads
        self.limits: dict[str, str] = {}
        self.camera, self.aspect = scene["camera"], size[0] / size[1]
        self.job = {
            "width": size[0],
            "height": size[1],
            "flat": scene.get("render", {}).get("shading") == "flat",
            "background": linear_color(scene["background"]).tolist(),
            "defines": scene_defines(scene),
            "shader": Path(__file__).with_name("peer.glsl").read_text(),
            "models": [str(folder / model) for model in models],
            "materials": [describe_material(material, folder) for material in materials.values()],
            "placements": [{"model": models.index(model), "matrix": columns(matrix),
                            "material": list(materials).index(material) if material else -1}
                           for model, material, matrix in placements],
        }

    def held_to(self, simd: str) -> "Llvmpipe":
        """Its shader cache would hand back code for another width."""
        held = copy.copy(self)
        narrow = {"GALLIUM_OVERRIDE_CPU_CAPS": "sse4.1", "MESA_SHADER_CACHE_DISABLE": "true"}
        held.limits = narrow if simd in ("sse4", "generic") else {}
        return held

    def draw(self, seconds: float, samples: int, picture: Path) -> None:
        self._run([seconds], samples=samples, picture=str(picture))

    def time(self, frames: int, samples: int, prepass: bool) -> float:
        """Milliseconds a frame, at the times that `vitrine bench` draws."""
        times = [0.0] * WARM_UP_FRAMES + [frame / 60 for frame in range(frames)]
        return self._run(times, samples=samples, prepass=prepass, warm_up=WARM_UP_FRAMES)

    def _run(self, times: Sequence[float], **settings: Any) -> float:
        cameras = [camera_at(self.camera, seconds, self.aspect) for seconds in times]
        job = json.dumps({**self.job, **settings, "cameras": cameras})
        environment = {**os.environ, "LIBGL_ALWAYS_SOFTWARE": "1", "GALLIUM_DRIVER": "llvmpipe",
                       "LP_NUM_THREADS": str(self.threads), **self.limits}
        return float(subprocess.check_output([self.program], input=job, text=True, env=environment))
