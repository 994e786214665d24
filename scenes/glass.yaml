# Transparency that no sorting could get right: panes that cut through one another, and slats
# that each lie over the next, all the way round. With them, vertex colours, points, a B-spline
# ribbon and keyframed colours.
version: 1
camera: {eye: [0, 3, 7.7], target: [0, -0.35, 0], fov: 34, orbit: 5}
background: {top: "#080a1c", bottom: "#2c2450"}
environment: studio
render: {tonemap: neutral}
lights:
  - {type: ambient, intensity: 0.15}
  - type: point
    attenuation: [1, 0, 0.3]
    animate:
      interpolation: smooth
      keys:
        - {time: 0, color: "#ffd8a0", intensity: 1.6}
        - {time: 5, color: "#a0d0ff", intensity: 0.8}
        - {time: 10, color: "#ffd8a0", intensity: 1.6}

materials:
  ruby: &pane {color: "#ff3858", emissive: "#b00828", opacity: 0.42, roughness: 0.1, double_sided: true}
  amber: {<<: *pane, color: "#ffd860", emissive: "#e09000"}
  azure: {<<: *pane, color: "#28b8ff", emissive: "#0060c0"}
  prism: {opacity: 0.5, unlit: true, double_sided: true}
  veil:
    unlit: true
    double_sided: true
    opacity: 0.55
    animate:
      repeat: ping-pong
      keys: [{time: 0, color: "#40e0d0"}, {time: 8, color: "#c070ff"}]
  rim: {color: "#fff4e0", unlit: true, line_width: 2}

parts:
  # Three golden rectangles, whose corners are those of an icosahedron.
  pane:
    children:
      - {shape: plane, size: [2.427, 1.5]}
      - shape: lines
        closed: true
        material: rim
        vertices: [[-1.2135, 0, -0.75], [1.2135, 0, -0.75], [1.2135, 0, 0.75], [-1.2135, 0, 0.75]]

nodes:
  - translate: [0, 0.3, 0]
    animate:
      interpolation: smooth
      keys:
        - {time: 0, rotate: [20, 30, 10]}
        - {time: 8, rotate: [70, 140, 30]}
        - {time: 16, rotate: [-30, 260, 60]}
        - {time: 24, rotate: [20, 30, 10]}
    children:
      - {use: pane, material: ruby}
      - {use: pane, material: amber, rotate: {axis: [1, 1, 1], angle: 120}}
      - {use: pane, material: azure, rotate: {axis: [1, 1, 1], angle: 240}}
  - name: slats
    translate: [0, -1.2, 0]
    ring: {count: 18, radius: 1.55}
    spin: -6
    shape: mesh
    material: prism
    vertices: [[-0.2, -0.12, -1.4], [-0.04, 0.12, 1.4], [0.04, 0.12, 1.4], [0.2, -0.12, -1.4]]
    colors: ["#2040ff", "#ff40a0", "#ffa040", "#00c0ff"]
  - name: ribbons
    ring: {count: 3}
    translate: [0, 0.1, 0]
    scale: 1.05
    spin: 4
    shape: patch
    basis: b-spline
    divisions: 10
    material: veil
    points:
      - [[0, -1.2, 3], [2.1, -1.1, 2.1], [3.2, -0.8, 0], [2.4, 0.3, -2.4], [0, 0.6, -3], [-1.9, 1, -1.9], [-2, 1, 0]]
      - [[0, -1.2, 3], [2.1, -1.1, 2.1], [3.2, -0.8, 0], [2.4, 0, -2.4], [0, 0.6, -3], [-1.9, 1, -1.9], [-2, 1, 0]]
      - [[0, -1.2, 3], [2.1, -1.1, 2.1], [3.2, -0.8, 0], [2.4, -0.3, -2.4], [0, 0.6, -3], [-1.9, 1, -1.9], [-2, 1, 0]]
      - [[0, -1.2, 3], [2.1, -1.1, 2.1], [3.2, -0.8, 0], [2.4, -0.6, -2.4], [0, 0.6, -3], [-1.9, 1, -1.9], [-2, 1, 0]]
  # Steps of the golden angle scatter the stars with no visible order.
  - name: stars
    shape: points
    ring: {count: 160, step: 137.508, rise: 0.06}
    translate: [0, -7.5, 0]
    material: {unlit: true, point_size: 3}
    vertices: [[9, 0, 0], [7, 1.3, 8], [-12, -0.7, 3], [2, 0.4, -14]]
    colors: ["#fff", "#9ab0ff", "#ffd8a8", "#7868b0"]
