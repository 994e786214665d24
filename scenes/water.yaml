# Waves that mirror the sky, an island of displaced noise, and a boat whose sails are Bezier patches.
version: 1
camera: {eye: [2, 2.6, 19], target: [0, 2.6, 0], fov: 34, orbit: 1.5, limits: {elevation: [-1, 50], distance: [0.6, 1.6], pan: false}}
background: sky
environment: sky
fog: {color: "#dde9f5", start: 25, end: 260}
render: {tonemap: neutral}
lights:
  - {type: directional, direction: [0.48, -0.64, -0.6], color: "#ffeed0", intensity: 0.85}

materials:
  sea: {color: "#0a5468", roughness: 0.08, waves: {height: 0.045, length: 2.6, speed: 0.9}}
  rock: {color: "#6a625a", shading: flat, pattern: {type: noise, color: "#9a8c78", size: 1.5}}
  turf: {color: "#5c9040", shading: flat}
  tower: {color: "#f6f2e8", roughness: 0.6, pattern: {type: stripes, color: "#d03426", size: 0.7}}
  white: {color: "#f6f2e8", roughness: 0.6}
  red: {color: "#d03426", roughness: 0.5}
  iron: {color: "#24282e", roughness: 0.5}
  glass: {color: "#c0e0f0", opacity: 0.3, roughness: 0.05}
  canvas: {color: "#fbf6e8", emissive: "#484440", roughness: 0.9, double_sided: true}
  hull: {color: "#183868", roughness: 0.3, double_sided: true}
  teak: {color: "#b88048", roughness: 0.6}
  beacon:
    color: "#000"
    animate: {interpolation: step, keys: [{time: 0, emissive: [4, 3, 1]}, {time: 1, emissive: [0.4, 0.3, 0.1]}, {time: 3}]}

parts:
  crag: {shape: sphere, radius: 1, segments: 16, displace: {height: 0.35, size: 0.7, detail: 14}, material: rock}
  planking:
    shape: patch
    material: hull
    points:
      - [[-1.1, 0.32, 0.3], [-0.4, 0.28, 0.55], [0.7, 0.3, 0.5], [1.4, 0.45, 0]]
      - [[-1.1, 0.1, 0.3], [-0.4, 0, 0.55], [0.6, 0, 0.45], [1.3, 0.2, 0]]
      - [[-1.05, -0.05, 0.2], [-0.4, -0.2, 0.35], [0.5, -0.2, 0.25], [1.15, 0, 0]]
      - [[-1, -0.1, 0], [-0.4, -0.3, 0], [0.5, -0.3, 0], [0.9, -0.15, 0]]
  boat:
    sway: {axis: x, angle: 5, period: 4.5}
    rotate: [7, 0, 0]
    children:
      - {use: planking}
      - {use: planking, mirror: z}
      - {shape: mesh, material: hull, vertices: [[-1.1, 0.32, 0.3], [-1.1, 0.32, -0.3], [-1.05, -0.05, -0.2], [-1.05, -0.05, 0.2]]}
      - shape: mesh
        material: teak
        vertices: [[-1.1, 0.3, 0.3], [-0.3, 0.28, 0.43], [0.6, 0.3, 0.35], [1.36, 0.41, 0], [0.6, 0.3, -0.35], [-0.3, 0.28, -0.43], [-1.1, 0.3, -0.3]]
      - {shape: box, size: [0.7, 0.16, 0.42], shear: {xy: -0.5}, translate: [-0.1, 0.37, 0], material: white}
      - {shape: cylinder, from: [0.3, 0.3, 0], to: [0.3, 3.3, 0], radius: 0.025, segments: 8, material: teak}
      - {shape: cylinder, from: [0.3, 0.62, 0], to: [-1.1, 0.62, 0.3], radius: 0.02, segments: 8, material: teak}
      - shape: patch
        material: canvas
        points:
          - [[0.18, 3.2, 0.02], [0.22, 3.2, 0.02], [0.26, 3.2, 0.01], [0.3, 3.2, 0]]
          - [[-0.4, 2.5, 0.35], [-0.2, 2.45, 0.4], [0.1, 2.4, 0.3], [0.3, 2.35, 0]]
          - [[-0.9, 1.5, 0.45], [-0.5, 1.5, 0.6], [0, 1.5, 0.45], [0.3, 1.5, 0]]
          - [[-1.08, 0.66, 0.3], [-0.6, 0.66, 0.3], [-0.1, 0.66, 0.2], [0.3, 0.66, 0]]
      - shape: patch
        material: {color: "#e85030", emissive: "#501408", roughness: 0.9, double_sided: true}
        points:
          - [[0.34, 2.9, 0], [0.35, 2.9, 0], [0.36, 2.9, 0], [0.37, 2.9, 0]]
          - [[0.4, 2.1, 0.25], [0.55, 2.1, 0.3], [0.7, 2.1, 0.25], [0.72, 2.1, 0]]
          - [[0.4, 1.3, 0.4], [0.7, 1.3, 0.55], [1, 1.3, 0.4], [1.05, 1.3, 0]]
          - [[0.3, 0.6, 0.35], [0.7, 0.6, 0.45], [1.1, 0.55, 0.3], [1.38, 0.5, 0]]
      - {shape: lines, vertices: [[-1.1, 0.32, 0], [0.3, 3.3, 0], [1.4, 0.45, 0]], material: {color: "#404850", unlit: true, line_width: 1}}
  wing: {shape: lines, vertices: [[0, 0, 0], [0.16, 0.07, 0], [0.38, 0.02, 0]], sway: {axis: z, angle: 22, period: 1.1}}

nodes:
  - {shape: disc, radius: 300, material: sea}
  - name: island
    translate: [-2.5, 0, 0]
    children:
      - {use: crag, scale: [3.4, 1.5, 2.8], translate: [0, -0.2, 0]}
      - {use: crag, scale: [1.2, 0.8, 1], translate: [-3.6, -0.1, 1.2], rotate: {angle: 70}}
      - {use: crag, scale: 0.55, translate: [3.9, 0, 1.3], rotate: [40, 20, 0]}
      - {shape: sphere, radius: 1, segments: 14, displace: {height: 0.12, size: 0.6, detail: 10}, scale: [2.5, 0.65, 2], translate: [0, 0.85, 0], material: turf}
      - name: lighthouse
        translate: [-0.5, 1.3, 0]
        children:
          # Stripes alternate along x, so the tower is built lying down and then stood up.
          - {shape: cone, to: [3.5, 0, 0], radius: 0.68, top_radius: 0.42, rotate: [0, 0, 90], material: tower}
          - {shape: cone, from: [0, 3.4, 0], to: [0, 3.6, 0], radius: 0.45, top_radius: 0.68, material: iron}
          - {shape: torus, radius: 0.65, tube: 0.015, translate: [0, 3.88, 0], material: iron}
          - {shape: cylinder, from: [0, 3.6, 0], to: [0, 3.88, 0], radius: 0.01, segments: 5, ring: {count: 18, radius: 0.65}, material: iron}
          - {shape: cylinder, from: [0, 3.6, 0], to: [0, 4.25, 0], radius: 0.018, segments: 5, ring: {count: 8, radius: 0.36}, material: iron}
          - {shape: cylinder, from: [0, 3.6, 0], to: [0, 4.25, 0], radius: 0.35, caps: false, material: glass}
          - {shape: sphere, radius: 0.17, segments: 16, translate: [0, 3.95, 0], material: beacon}
          - {shape: lathe, smooth: true, outline: [[0, 4.25], [0.47, 4.25], [0.47, 4.25], [0.28, 4.52], [0.05, 4.68], [0, 4.95]], material: red}
      - name: cottage
        translate: [1, 1.25, 0.3]
        rotate: {angle: 60}
        children:
          - {shape: extrude, depth: 1.3, outline: [[-0.5, 0], [0.5, 0], [0.5, 0.75], [0, 1.15], [-0.5, 0.75]], material: white}
          - {shape: extrude, depth: 1.45, outline: [[0, 1.14], [0.6, 0.66], [0.6, 0.75], [0, 1.24], [-0.6, 0.75], [-0.6, 0.66]], material: red}
          - {shape: box, size: [1.02, 0.22, 0.18], grid: {count: [1, 1, 3], step: 0.4}, translate: [0, 0.48, 0], material: iron}
  - {use: crag, scale: [22, 6, 12], translate: [45, -1, -130]}
  - {use: crag, scale: [30, 5, 14], translate: [-120, -1, 40]}
  - {spin: 3, rotate: {angle: 32}, children: [{use: boat, translate: [0, 0, 8], rotate: {angle: -20}}]}
  - {spin: -2, rotate: {angle: 170}, children: [{use: boat, translate: [0, 0, 26], rotate: {angle: 180}}]}
  - name: buoy
    translate: [-2.6, 0, 9]
    sway: {axis: [1, 0, 1], angle: 9, period: 3.2}
    material: red
    children:
      - {shape: lathe, segments: 20, outline: [[0.26, -0.2], [0.28, 0.12], [0.12, 0.18], [0.04, 0.7], [0, 0.7]]}
      - {shape: sphere, radius: 0.07, segments: 12, translate: [0, 0.76, 0], material: beacon}
  - name: gulls
    translate: [-2, 5, 0]
    spin: 14
    ring: {count: 5, radius: 3.6, step: 50, rise: 0.35}
    stagger: 0.37
    material: {color: "#38404c", unlit: true, line_width: 3}
    children: [{use: wing}, {use: wing, mirror: x}]
