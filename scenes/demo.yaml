# The built-in demo: a brass armillary in a ring of rippling beads. It needs no other file.
version: 1
camera: {from: [0.35, 0.3, 1], fov: 30, orbit: 6}
background: {top: "#0b121e", bottom: "#3a4a64"}
render: {exposure: 1.25}

materials:
  brass: {color: "#f0c674", metallic: 1, roughness: 0.24}
  copper: {color: "#f0a080", metallic: 1, roughness: 0.28}
  steel: {color: "#dfe4ea", metallic: 1, roughness: 0.2}
  stone: {color: "#151a22", roughness: 0.3}
  globe: {color: "#082c80", roughness: 0.12, pattern: {type: noise, color: "#28a8d0", size: 0.22}}
  pearl: {color: "#f6f0e4", roughness: 0.2}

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
    sway: {axis: z, angle: 16, period: 4}
    rotate: [0, 0, 6]
    children:
      - {shape: cylinder, to: [0.5, 0, 0], radius: 0.006, segments: 6, material: brass}
      - {shape: sphere, radius: 0.052, segments: 16, translate: [0.54, 0, 0]}

nodes:
  - name: plinth
    children:
      - shape: lathe
        material: stone
        segments: 96
        outline: [[0, 0], [1, 0], [1, 0.24], [0.98, 0.26], [0, 0.26]]
      - {shape: torus, radius: 1, tube: 0.022, grid: {count: [1, 2, 1], step: 0.24}, segments: 72, translate: [0, 0.14, 0], material: brass}
      - {shape: box, size: [0.1, 0.004, 0.008], ring: {count: 60, radius: 0.85}, translate: [0, 0.26, 0], material: brass}
      - shape: lathe
        material: brass
        smooth: true
        outline: [[0.42, 0.26], [0.4, 0.3], [0.16, 0.35], [0.06, 0.44], [0.09, 0.5], [0.04, 0.57]]

  # Each bead is a third of a second ahead of the last, so six waves go round.
  - {name: beads, use: bead, ring: {count: 72, radius: 1.02}, stagger: 0.333333, translate: [0, 0.26, 0], material: pearl}

  - name: armillary
    translate: [0, 1.6, 0]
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
  - {name: globe, shape: sphere, radius: 0.48, material: globe, translate: [0, 1.6, 0], rotate: [0, 0, 23], spin: -20}
