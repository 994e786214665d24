# Traced light and real glass. The backs of the three alcoves are white, and take their colour from
# the paint around them. Before them stand three kinds of glass, a pearl and brushed copper.
version: 1
camera:
  target: [0, 0.95, 0.4]
  fov: 24
  subject: all
  animate:
    interpolation: smooth
    repeat: ping-pong
    keys: [{time: 0, eye: [-1.8, 2, 7]}, {time: 14, eye: [1.8, 2, 7]}]
background: {top: "#12161d", bottom: "#39414d"}
environment: {intensity: 1.3}

materials:
  plaster: {color: "#ebe7df", roughness: 0.9}
  vermilion: {color: "#f0502c", roughness: 0.8}
  saffron: {color: "#f8bc30", roughness: 0.8}
  turquoise: {color: "#20b0b8", roughness: 0.8}
  indigo: {color: "#1c2c58", roughness: 0.6}
  crystal: {transmission: 1, roughness: 0, ior: 1.6, thickness: 0.45, dispersion: 1}
  bottle: {transmission: 1, roughness: 0, thickness: 0.45, attenuation_color: "#b8f0e0"}
  frosted: {transmission: 1, roughness: 0.3, thickness: 0.1, color: "#f4fffc"}
  nacre: {color: "#d8d8dc", metallic: 1, roughness: 0.18, iridescence: 1, iridescence_ior: 1.8, iridescence_thickness: 330}
  copper: {color: "#f4b090", metallic: 1, roughness: 0.3, anisotropy: 0.8}
  brass: {color: "#f0c674", metallic: 1, roughness: 0.25}

parts:
  arch:
    shape: extrude
    outline: [[-0.8, 0], [-0.8, 1.3], [-0.79, 1.425], [-0.761, 1.547], [-0.713, 1.663],
              [-0.647, 1.77], [-0.566, 1.866], [-0.47, 1.947], [-0.363, 2.013], [-0.247, 2.061],
              [-0.125, 2.09], [0, 2.1], [0.125, 2.09], [0.247, 2.061], [0.363, 2.013],
              [0.47, 1.947], [0.566, 1.866], [0.647, 1.77], [0.713, 1.663], [0.761, 1.547],
              [0.79, 1.425], [0.8, 1.3], [0.8, 0], [1, 0], [1, 2.3], [-1, 2.3], [-1, 0]]
  # The node that uses it gives the paint.
  alcove:
    children:
      - {use: arch, scale: [1, 1, 0.04], translate: [0, 0, 0.33], material: plaster}
      - {use: arch, scale: [1, 1, 0.76], translate: [0, 0, -0.07]}
      - {shape: box, size: [1.6, 0.12, 0.8], translate: [0, 0.06, -0.05]}
      - {shape: box, size: [2, 2.3, 0.1], translate: [0, 1.15, -0.5], material: plaster}
      - {shape: box, size: [2, 0.08, 0.9], translate: [0, 2.34, -0.1], material: plaster}

nodes:
  - {shape: box, size: [6.2, 0.14, 2.1], translate: [0, -0.07, 0.45], material: plaster}
  - {use: alcove, material: vermilion, translate: [-2, 0, 0]}
  - {use: alcove, material: saffron}
  - {use: alcove, material: turquoise, translate: [2, 0, 0]}
  - name: sunburst
    translate: [0, 0.86, -0.41]
    ring: {count: 18, radius: 0.42, axis: z}
    shape: box
    size: [0.6, 0.04, 0.08]
    material: indigo
  - name: slats
    translate: [-2, 0.85, -0.41]
    grid: {count: [1, 7, 1], step: 0.2}
    shape: box
    size: [1.6, 0.04, 0.08]
    material: indigo

  - name: vase
    translate: [-2.1, 0, 0.8]
    shape: lathe
    smooth: true
    material: bottle
    outline: [[0, 0], [0.24, 0], [0.24, 0], [0.42, 0.4], [0.3, 0.85], [0.1, 1.2], [0.1, 1.45], [0.19, 1.6], [0.19, 1.6], [0, 1.5]]
  - name: pearl
    translate: [-1.25, 0, 1.25]
    children:
      - {shape: torus, radius: 0.15, tube: 0.04, translate: [0, 0.04, 0], material: brass}
      - {shape: sphere, radius: 0.25, translate: [0, 0.28, 0], material: nacre}
  - name: ball
    translate: [0, 0, 0.85]
    children:
      - {shape: lathe, smooth: true, material: brass, outline: [[0.36, 0], [0.3, 0.06], [0.1, 0.18], [0.14, 0.34], [0.27, 0.45], [0.27, 0.45], [0, 0.4]]}
      - {shape: sphere, radius: 0.55, segments: 96, translate: [0, 0.93, 0], material: crystal}
  - name: pyramid
    translate: [1.05, 0, 1.2]
    material: plaster
    children:
      - {shape: sphere, radius: 0.13, grid: {count: [2, 1, 2], step: 0.26}, translate: [0, 0.13, 0]}
      - {shape: sphere, radius: 0.13, translate: [0, 0.314, 0]}
  - name: ring
    translate: [1.9, 0.74, 0.05]
    rotate: [90, -20, 0]
    shape: torus
    radius: 0.48
    tube: 0.14
    segments: 72
    material: copper
  - {name: pane, shape: box, size: [0.85, 1, 0.08], translate: [2.3, 0.5, 1.05], rotate: [0, -18, 0], material: frosted}
