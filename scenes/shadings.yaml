# One coarse mesh three times over: lit once a triangle, once a vertex and once a pixel. Watch the
# highlights as the lamp passes.
version: 1
camera: {eye: [0, 2.7, 8.2], target: [0, 1.15, 0], fov: 28}
background: "#14161e"
fog: {start: 9, end: 16}
render: {shadows: true}
lights:
  - {type: ambient, color: "#b0c0ff", intensity: 0.2}
  - {type: directional, direction: [0.5, -0.8, -0.6], color: "#fff0dc", intensity: 0.9}
  - {type: directional, direction: [-0.7, -0.2, 0.6], color: "#80a8ff", intensity: 0.5, shadows: false}

materials:
  flat: &glaze {shading: flat, color: "#1ca4b4", specular: [0.8, 0.8, 0.8], shininess: 70}
  gouraud: {<<: *glaze, shading: gouraud}
  phong: {<<: *glaze, shading: phong, specular_model: phong, shininess: 40}
  plinth: {color: "#d8d2c4"}
  floor: {color: "#3c4252", pattern: {type: checker, color: "#4a5062", size: 1}}

parts:
  exhibit:
    children:
      - {shape: cylinder, radius: 0.8, to: [0, 0.3, 0], material: plinth}
      - shape: lathe
        segments: 14
        crease: 80
        spin: 8
        translate: [0, 0.3, 0]
        outline: [[0, 0], [0.3, 0], [0.3, 0.04], [0.52, 0.25], [0.68, 0.55], [0.7, 0.82], [0.58, 1.1], [0.36, 1.3],
                  [0.22, 1.45], [0.2, 1.62], [0.32, 1.82], [0.26, 1.82], [0.14, 1.6], [0, 1.5]]

nodes:
  - {name: flat, use: exhibit, material: flat, translate: [-2.1, 0, 0]}
  - {name: gouraud, use: exhibit, material: gouraud}
  - {name: phong, use: exhibit, material: phong, translate: [2.1, 0, 0]}
  - {shape: plane, size: 24, material: floor, translate: [0, -0.001, 0]}
  - name: lamp
    shape: sphere
    radius: 0.04
    segments: 16
    material: {color: "#ffe0b0", unlit: true}
    lights: [{type: point, color: "#ffc890", intensity: 1.2, attenuation: [1, 0, 0.3]}]
    animate:
      interpolation: smooth
      repeat: ping-pong
      keys:
        - {time: 0, translate: [1.1, 1.9, 1.7]}
        - {time: 2, translate: [2.6, 1.2, 1.7]}
        - {time: 5, translate: [0, 0.8, 1.8]}
        - {time: 8, translate: [-2.6, 1.7, 1.7]}

overlay:
  - {text: Flat, pin: {node: flat, position: [0, 2.25, 0]}}
  - {text: Gouraud, pin: {node: gouraud, position: [0, 2.25, 0]}}
  - {text: Phong, pin: {node: phong, position: [0, 2.25, 0]}}
