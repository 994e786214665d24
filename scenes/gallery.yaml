# Three rooms in a row, to walk through with WASD and the mouse. Only the rooms that can be seen
# through the doorways are drawn, and each tile is lit only by the lamps that reach it.
version: 1
navigation: walk
camera: {eye: [0.5, 1.6, 3.6], target: [-0.2, 1.55, -4], fov: 55, near: 0.1}
background: "#101014"
environment: {source: studio, intensity: 0.3, follow_camera: false}
render: {tonemap: neutral}
lights:
  - {type: ambient, color: "#ffe8d0", intensity: 0.1}

rooms:
  red: {from: [-4, 0, -4], to: [4, 3.8, 4]}
  green: {from: [-4, 0, -12], to: [4, 3.8, -4]}
  blue: {from: [-4, 0, -20], to: [4, 3.8, -12]}
portals:
  - {between: [red, green], corners: [[-1.1, 0, -4], [1.1, 0, -4], [1.1, 3.1, -4], [-1.1, 3.1, -4]]}
  - {between: [green, blue], corners: [[-1.1, 0, -12], [1.1, 0, -12], [1.1, 3.1, -12], [-1.1, 3.1, -12]]}

materials:
  plaster: {color: "#efe9dc"}
  ceiling: {color: "#efe9dc", emissive: "#605a50"}
  floor: {color: "#e2dccc", roughness: 0.3, pattern: {type: checker, color: "#a89c88", size: 0.8}}
  gilt: {color: "#f0c870", metallic: 0.4, roughness: 0.35}
  bronze: {color: "#e8a868", metallic: 0.4, roughness: 0.3}
  marble: {color: "#f4f2ec", roughness: 0.2, pattern: {type: marble, color: "#b8bcc4", size: 0.5}}
  leather: {color: "#6a4a38", roughness: 0.45}
  bulb: {color: "#fff2d8", unlit: true}
  mountains: {texture: pictures/mountains.jpg}
  circles: {texture: pictures/circles.jpg}
  tiles: {texture: {image: pictures/tile.png, scale: 2}}
  swell: {texture: pictures/swell.jpg}

parts:
  # These three stand at -z in a room of 8 by 8, and are turned to the other sides.
  wall:
    children:
      - {shape: box, size: [8, 3.8, 0.15], translate: [0, 1.9, -3.925]}
      - {shape: box, size: [8, 0.16, 0.06], grid: {count: [1, 2, 1], step: 3.64}, translate: [0, 1.9, -3.84], material: plaster}
  doorway:
    children:
      - shape: extrude
        depth: 0.15
        translate: [0, 0, -3.925]
        outline: [[-4, 0], [-1.1, 0], [-1.1, 3.1], [1.1, 3.1], [1.1, 0], [4, 0], [4, 3.8], [-4, 3.8]]
      - shape: extrude
        depth: 0.2
        translate: [0, 0, -3.9]
        material: plaster
        outline: [[-1.3, 0], [-1, 0], [-1, 2], [-0.966, 2.259], [-0.866, 2.5], [-0.707, 2.707], [-0.5, 2.866],
                  [-0.259, 2.966], [0, 3], [0.259, 2.966], [0.5, 2.866], [0.707, 2.707], [0.866, 2.5],
                  [0.966, 2.259], [1, 2], [1, 0], [1.3, 0], [1.3, 3.25], [-1.3, 3.25]]
      - {shape: box, size: [8, 0.16, 0.06], translate: [0, 3.72, -3.84], material: plaster}
      - {shape: box, size: [2.7, 0.16, 0.06], grid: {count: [2, 1, 1], step: 5.3}, translate: [0, 0.08, -3.84], material: plaster}
  lamp:
    translate: [0, 3.65, -2.5]
    lights: [{type: spot, direction: [0, -1.9, -1.35], angle: 36, inner_angle: 14, color: "#ffe6c0", intensity: 1.7, range: 5}]
    children:
      - {shape: cone, from: [0, 0.15, 0.1], to: [0, 0, 0], radius: 0.03, top_radius: 0.07, segments: 12, material: leather}
      - {shape: sphere, radius: 0.05, segments: 12, material: bulb}
  picture:
    translate: [0, 1.8, -3.82]
    children:
      - {shape: plane, size: 1, rotate: [90, 0, 0], translate: [0, 0, 0.035]}
      - {shape: box, size: [1.1, 1.1, 0.05], material: plaster}
      - {shape: box, size: [0.05, 1.15, 0.1], ring: {count: 4, radius: 0.55, axis: z}, material: gilt}
  wide: {children: [{use: lamp}, {use: picture, scale: [1.8, 1.2, 1], pivot: [0, 1.8, 0]}]}
  square: {children: [{use: lamp}, {use: picture, scale: [1.2, 1.2, 1], pivot: [0, 1.8, 0]}]}
  shell:
    lights: [{type: point, position: [0, 3, 0], color: "#fff0dc", intensity: 0.7, range: 7}]
    children:
      - {shape: plane, size: 8, translate: [0, -0.001, 0], material: floor}
      - {shape: plane, size: 8, rotate: [180, 0, 0], translate: [0, 3.8, 0], material: ceiling}
      - {use: wall, ring: {count: 2}, rotate: {angle: 90}}
      - ring: {count: 2}
        rotate: {angle: 90}
        children:
          - {use: wide, material: swell, translate: [1.8, 0, 0]}
          - {use: wide, material: mountains, translate: [-1.8, 0, 0]}
      - ring: {count: 2}
        children:
          - {use: square, material: circles, translate: [2.6, 0, 0]}
          - {use: square, material: tiles, translate: [-2.6, 0, 0]}
  plinth:
    lights: [{type: spot, position: [0.6, 3.6, 1], direction: [-0.6, -2.2, -1], angle: 22, inner_angle: 10, intensity: 1.2, range: 6}]
    children: [{shape: box, size: [0.6, 1, 0.6], translate: [0, 0.5, 0], material: marble}]

nodes:
  - room: red
    material: {color: "#8c4c46"}
    children:
      - {use: shell}
      - {use: doorway}
      - {use: wall, rotate: {angle: 180}}
      - use: plinth
        translate: [-2.35, 0, -1.55]
        children:
          - name: helix
            shape: box
            size: [0.55, 0.03, 0.08]
            ring: {count: 32, step: 11, rise: 0.03}
            translate: [0, 1.015, 0]
            spin: 15
            material: bronze
      - translate: [1.9, 0, -1.4]
        children:
          - {shape: box, size: [0.55, 0.12, 0.54], grid: {count: [1, 1, 3], step: 0.55}, translate: [0, 0.42, 0], material: leather}
          - {shape: cylinder, to: [0, 0.36, 0], radius: 0.02, segments: 8, grid: {count: [2, 1, 2], step: [0.45, 0, 1.5]}, material: gilt}
  - room: green
    translate: [0, 0, -8]
    material: {color: "#527468"}
    children:
      - {use: shell}
      - {use: doorway, ring: {count: 2}}
      - use: plinth
        translate: [1.6, 0, 0.5]
        children:
          - shape: lathe
            smooth: true
            outline: [[0, 1], [0.13, 1], [0.13, 1], [0.28, 1.35], [0.24, 1.6], [0.08, 1.8], [0.13, 1.95], [0.06, 1.82]]
            material: {texture: {image: pictures/tile.png, scale: [6, 4]}, roughness: 0.15}
  - room: blue
    translate: [0, 0, -16]
    material: {color: "#485c84"}
    children:
      - {use: shell}
      - {use: doorway, rotate: {angle: 180}}
      - {use: wall}
      - use: plinth
        children:
          - {shape: torus, radius: 0.42, tube: 0.04, rotate: [55, 0, 0], translate: [0, 1.45, 0], ring: {count: 3, axis: x}, spin: 20, material: gilt}
