# The built-in demo: a brass armillary in a ring of rippling beads. It needs no other file.
version: 1
camera: {target: [0, 1.02, 0], eye: [0, 2.35, 6.2], fov: 32, orbit: 6}
background: {top: "#0d1420", bottom: "#33425a"}

materials:
  brass: {color: "#f0c674", metallic: 1, roughness: 0.24}
  copper: {color: "#f0a080", metallic: 1, roughness: 0.28}
  steel: {color: "#dfe4ea", metallic: 1, roughness: 0.2}
  stone: {color: "#151a22", roughness: 0.3}
  globe: {color: "#0f58a8", roughness: 0.15, pattern: {type: marble, color: "#c8ecf0", size: 0.3}}
  pearl: {color: "#f6f0e4", roughness: 0.2}
  coral: {color: "#e8482c", roughness: 0.2}
  jade: {color: "#18a890", roughness: 0.2}

parts:
  hoop:
    shape: lathe
    segments: 96
    crease: 50
    outline: [[0.965, -0.035], [0.975, -0.045], [1.015, -0.045], [1.025, -0.035], [1.025, 0.035],
              [1.015, 0.045], [0.975, 0.045], [0.965, 0.035], [0.965, -0.035]]
    rotate: [90, 0, 0]
  pins:
    shape: sphere
    radius: 0.045
    segments: 12
    ring: {count: 2, radius: 1.07, axis: x}
  bead:
    sway: {axis: z, angle: 24, period: 4}
    children:
      - {shape: cylinder, to: [0.42, 0, 0], radius: 0.006, segments: 6, material: brass}
      - {shape: sphere, radius: 0.058, segments: 16, translate: [0.46, 0, 0]}

nodes:
  - name: plinth
    children:
      - shape: lathe
        material: stone
        segments: 96
        outline: [[0, 0], [1.3, 0], [1.32, 0.02], [1.32, 0.14], [1.3, 0.16], [0, 0.16]]
      - {shape: torus, radius: 1.32, tube: 0.022, segments: 96, translate: [0, 0.16, 0], material: brass}
      - {shape: box, size: [0.1, 0.004, 0.008], ring: {count: 60, radius: 1.12}, translate: [0, 0.16, 0], material: brass}
      - shape: lathe
        material: brass
        smooth: true
        outline: [[0.42, 0.16], [0.4, 0.2], [0.16, 0.25], [0.06, 0.34], [0.09, 0.4], [0.04, 0.47]]

  # Each bead is a sixth of a second ahead of the last, so three waves go round.
  - {name: beads, use: bead, ring: {count: 72, radius: 1.33}, stagger: 0.166667, translate: [0, 0.27, 0], material: pearl}

  - name: armillary
    translate: [0, 1.4, 0]
    scale: 0.88
    spin: 10
    children:
      - {use: hoop, material: brass}
      - {use: pins, material: brass}
      - scale: 0.87
        rotate: [0, 0, 90]
        spin: 23
        children:
          - {use: hoop, material: steel, rotate: {angle: 50}}
          - {use: pins, material: steel}
          - scale: 0.86
            rotate: [0, 50, 0]
            children:
              - rotate: [0, 0, 90]
                spin: -31
                material: copper
                children: [{use: hoop, rotate: {angle: 60}}, {use: pins}]
  - {name: globe, shape: sphere, radius: 0.42, material: globe, translate: [0, 1.4, 0], rotate: [0, 0, 23], spin: -20}
