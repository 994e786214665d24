# A drawing board: one pavilion in six projections, built in four styles.
version: 1
background: "#16345c"
lights:
  - {type: ambient, intensity: 0.45}
  - {type: directional, direction: [0.5, -0.7, -0.5], intensity: 0.6}

camera: {eye: [5, 5.2, 6.5], target: [0, 1.3, 0], fov: 44, orbit: 8}
cameras:
  front: {projection: orthographic, eye: [0, 1.7, 9], target: [0, 1.7, 0], height: 6}
  plan: {projection: orthographic, eye: [0, 9, 0.3], target: [0, 0, 0.3], up: [0, 0, -1], height: 6.8}
  isometric: {projection: isometric, target: [0, 1.3, 0], height: 7}
  cabinet: {projection: oblique, oblique: {angle: 40, depth: 0.5}, target: [0, 1.1, 0], height: 6.8}
  shifted: {eye: [3, 0.6, 6.2], target: [0, 0.6, 0], fov: 54, shift: [0, 0.12]}
viewports:
  - {x: 0.667, y: 0, width: 0.333, height: 0.5}
  - {x: 0, y: 0, width: 0.333, height: 0.5, camera: front}
  - {x: 0.333, y: 0, width: 0.334, height: 0.5, camera: isometric}
  - {x: 0, y: 0.5, width: 0.333, camera: plan}
  - {x: 0.333, y: 0.5, width: 0.334, camera: cabinet}
  - {x: 0.667, y: 0.5, camera: shifted}

materials:
  stone: {color: "#f0ead8", style: edges, edge_color: "#16345c", line_width: 1.2}
  steps: {style: hidden-line, edge_color: "#d8ecff", line_width: 1.4}
  dome: {style: wireframe, color: "#ffd070", edge_color: "#ffd070", line_width: 1.2}
  statue: {color: "#f06848", specular: "#888"}
  guide: {color: "#4874a8", unlit: true, line_width: 1}

nodes:
  - {shape: lines, vertices: [[0, 0, -2.4], [0, 0, 2.4]], grid: {count: [13, 1, 1], step: 0.4}, material: guide, name: rules}
  - {use: rules, matrix: [[0, 0, 1, 0], [0, 1, 0, 0], [1, 0, 0, 0]]}
  - material: steps
    children:
      - {shape: box, size: [3.6, 0.14, 3.6], translate: [0, 0.07, 0]}
      - {shape: box, size: [3.2, 0.14, 3.2], translate: [0, 0.21, 0]}
      - {shape: box, size: [2.8, 0.14, 2.8], translate: [0, 0.35, 0]}
  - material: stone
    ring: {count: 4}
    children:
      - shape: extrude
        depth: 0.2
        translate: [0, 0.42, 1.1]
        outline: [[-1.2, 0], [-0.7, 0], [-0.7, 0.9], [-0.647, 1.168], [-0.495, 1.395], [-0.268, 1.547], [0, 1.6],
                  [0.268, 1.547], [0.495, 1.395], [0.647, 1.168], [0.7, 0.9], [0.7, 0], [1, 0], [1, 1.85], [-1.2, 1.85]]
      - {shape: box, size: [2.3, 0.14, 0.36], translate: [-0.18, 2.34, 1.15]}
  - shape: lathe
    segments: 12
    material: dome
    translate: [0, 2.41, 0]
    outline: [[1, 0], [0.95, 0.31], [0.81, 0.59], [0.59, 0.81], [0.31, 0.95], [0.08, 1], [0, 1.4]]
  - {shape: lathe, smooth: true, material: statue, translate: [0, 0.42, 0],
     outline: [[0.3, 0], [0.1, 0.2], [0.34, 0.6], [0.12, 0.9], [0.16, 1.05], [0, 1.2]]}

overlay:
  - {caption: Elevation, at: top-left}
  - {caption: Isometric, at: top}
  - {caption: Perspective, at: top-right}
  - {caption: Plan, at: bottom-left}
  - {caption: Oblique, at: bottom}
  - {caption: Off-axis, at: bottom-right}
