# Hierarchy: pedals on cranks on a frame on a turning arm, with a camera and a lamp that ride along.
#
# The track has a radius of 6 m, so 18 degrees a second is 1.885 m/s. Wheels of 0.34 m then turn
# at 317.6 degrees a second, and the cranks, geared 2.5 to 1, at 127.
version: 1
camera: {node: bicycle, eye: [1.1, 0.95, 2.4], target: [0.1, 0.56, 0], fov: 36}
cameras:
  saddle: {node: bicycle, eye: [-0.3, 1.45, 0], target: [2, 0.6, -0.45], fov: 60}
viewports:
  - {}
  - {camera: saddle, x: 0.02, y: 0.04, width: 0.21, height: 0.24}
background: sky
environment: {source: sky, intensity: 0.7}
fog: {color: "#dce9f5", start: 9, end: 55}
render: {shadows: true, tonemap: neutral}
lights:
  - {type: directional, direction: [0.48, -0.64, -0.6], color: "#fff0d8", intensity: 0.45}
  # Half of the sun follows the bicycle, so that a whole shadow map is spent on it.
  - {type: spot, node: bicycle, position: [-3, 9, 4], direction: [3, -8.7, -4], angle: 16, inner_angle: 5, color: "#fff0d8", intensity: 0.6}

materials:
  paint: {color: "#d42a1e", roughness: 0.3, clearcoat: 1}
  cream: {color: "#f2e8d0", roughness: 0.35, double_sided: true}
  chrome: {color: "#e8ecf0", metallic: 1, roughness: 0.22}
  rubber: {color: "#1c1c1e", roughness: 0.8}
  leather: {color: "#7a4420", roughness: 0.45}
  lamp: {color: "#000", emissive: [3, 2.7, 2]}
  grass: {color: "#6c9850", pattern: {type: noise, color: "#94b462", size: 1.2}}
  gravel: {color: "#d8c6a0", pattern: {type: noise, color: "#c8b490", size: 0.04}}
  bark: {color: "#64482e"}
  leaves: {color: "#54905a", shading: flat}
  blossom: {color: "#f4b4c4", shading: flat}

parts:
  wheel:
    rotate: [90, 0, 0]
    spin: -317.6
    material: chrome
    children:
      - {shape: torus, radius: 0.318, tube: 0.022, segments: 64, material: rubber}
      - {shape: torus, radius: 0.302, tube: 0.019, segments: 64, material: cream}
      - {shape: torus, radius: 0.286, tube: 0.012, segments: 64}
      - {shape: cylinder, radius: 0.022, height: 0.09, segments: 16}
      - ring: {count: 14}
        children:
          - {shape: cylinder, from: [0, 0.035, 0.02], to: [0.28, 0, 0], radius: 0.0018, segments: 5}
          - {shape: cylinder, from: [0, -0.035, -0.02], to: [0.273, 0, 0.062], radius: 0.0018, segments: 5}
      - {shape: box, size: [0.025, 0.012, 0.07], translate: [0.21, 0, 0], material: {color: "#ffa010", emissive: "#803800"}}
  # The pedal turns against its crank, and so stays level.
  crank:
    children:
      - {shape: box, size: [0.19, 0.024, 0.012], translate: [0.08, 0, 0]}
      - {shape: box, size: [0.075, 0.022, 0.09], translate: [0.165, 0, 0.055], spin: {axis: z, speed: 127}, material: rubber}
  side:
    children:
      - {shape: cylinder, from: [-0.08, 0.28, 0.025], to: [-0.52, 0.34, 0.055], radius: 0.01, segments: 12}
      - {shape: cylinder, from: [-0.225, 0.76, 0.015], to: [-0.52, 0.34, 0.055], radius: 0.009, segments: 12}
      - {shape: cylinder, from: [0.435, 0.69, 0.035], to: [0.56, 0.34, 0.05], radius: 0.012, segments: 12}
      - {shape: cylinder, from: [0.4, 1, 0], to: [0.41, 1.01, 0.15], radius: 0.011, segments: 12, material: chrome}
      - {shape: sphere, radius: 0.011, segments: 12, translate: [0.41, 1.01, 0.15], material: chrome}
      - {shape: cylinder, from: [0.41, 1.01, 0.15], to: [0.33, 1.02, 0.24], radius: 0.011, segments: 12, material: chrome}
      - {shape: cylinder, from: [0.335, 1.02, 0.235], to: [0.24, 1.01, 0.29], radius: 0.017, segments: 12, material: leather}
  tree:
    children:
      - {shape: cone, to: [0, 1.4, 0], radius: 0.13, top_radius: 0.07, segments: 8, material: bark}
      - {shape: sphere, radius: 0.9, segments: 10, displace: {height: 0.25, size: 0.7, detail: 5}, translate: [0, 2, 0]}
  fir:
    material: leaves
    children:
      - {shape: cylinder, to: [0, 0.6, 0], radius: 0.1, segments: 8, material: bark}
      - {shape: cone, from: [0, 0.5, 0], to: [0, 2.3, 0], radius: 0.9, segments: 9}
      - {shape: cone, from: [0, 1.5, 0], to: [0, 3.2, 0], radius: 0.65, segments: 9}

nodes:
  - spin: 18
    children:
      - name: bicycle
        translate: [0, 0.01, 6]
        children:
          - sway: {axis: x, angle: 1.2, period: 2.835}
            rotate: [-3, 0, 0]
            material: paint
            children:
              - {use: wheel, translate: [-0.52, 0.34, 0]}
              - {use: wheel, translate: [0.56, 0.34, 0]}
              - {use: side}
              - {use: side, mirror: z}
              - {shape: cylinder, from: [-0.08, 0.28, 0], to: [-0.24, 0.81, 0], radius: 0.017, segments: 16}
              - {shape: cylinder, from: [-0.08, 0.28, 0], to: [0.425, 0.72, 0], radius: 0.02, segments: 16}
              - {shape: cylinder, from: [-0.225, 0.76, 0], to: [0.39, 0.82, 0], radius: 0.016, segments: 16}
              - {shape: cylinder, from: [0.435, 0.69, 0], to: [0.378, 0.855, 0], radius: 0.022, segments: 16, material: cream}
              - {shape: box, size: [0.04, 0.02, 0.1], translate: [0.435, 0.69, 0], rotate: [0, 0, 19], material: chrome}
              - {shape: cylinder, from: [0.38, 0.85, 0], to: [0.345, 0.96, 0], radius: 0.012, segments: 12, material: chrome}
              - {shape: cylinder, from: [0.34, 0.95, 0], to: [0.405, 1.003, 0], radius: 0.013, segments: 12, material: chrome}
              - {shape: cylinder, from: [-0.24, 0.8, 0], to: [-0.272, 0.915, 0], radius: 0.012, segments: 12, material: chrome}
              - name: saddle
                shape: patch
                material: {color: "#7a4420", roughness: 0.45, double_sided: true}
                translate: [-0.27, 0.925, 0]
                points:
                  - [[-0.1, -0.02, -0.06], [-0.07, -0.05, -0.17], [0.02, -0.03, -0.01], [0.16, -0.025, -0.015]]
                  - [[-0.15, 0.04, -0.06], [-0.06, 0.04, -0.12], [0.05, 0.02, -0.02], [0.18, 0.025, -0.02]]
                  - [[-0.15, 0.04, 0.06], [-0.06, 0.04, 0.12], [0.05, 0.02, 0.02], [0.18, 0.025, 0.02]]
                  - [[-0.1, -0.02, 0.06], [-0.07, -0.05, 0.17], [0.02, -0.03, 0.01], [0.16, -0.025, 0.015]]
              - name: cranks
                translate: [-0.08, 0.28, 0]
                spin: {axis: z, speed: -127}
                material: chrome
                children:
                  - {shape: cylinder, from: [0, 0, -0.07], to: [0, 0, 0.07], radius: 0.022, segments: 16}
                  - {use: crank, translate: [0, 0, 0.075]}
                  - {use: crank, translate: [0, 0, -0.075], rotate: [0, 0, 180], mirror: z}
                  - translate: [0, 0, 0.05]
                    children:
                      - {shape: torus, radius: 0.09, tube: 0.007, rotate: [90, 0, 0]}
                      - {shape: box, size: [0.09, 0.014, 0.005], ring: {count: 5, radius: 0.045, axis: z}}
                      - {shape: cone, to: [0.012, 0, 0], radius: 0.006, segments: 4, ring: {count: 40, radius: 0.094, axis: z}}
              - {shape: cylinder, from: [-0.52, 0.34, 0.046], to: [-0.52, 0.34, 0.052], radius: 0.04, segments: 16, material: chrome}
              - name: chain
                shape: lines
                material: {color: "#303034", unlit: true, line_width: 5}
                vertices: [[-0.52, 0.38, 0.05], [-0.075, 0.38, 0.05], [-0.52, 0.3, 0.05], [-0.1, 0.182, 0.05]]
                paths: [[0, 1], [2, 3]]
              - name: lamp
                translate: [0.5, 0.8, 0]
                rotate: [0, 0, -100]
                lights: [{type: spot, direction: [0.2, 1, 0], angle: 24, inner_angle: 12, color: "#ffe8b8", range: 5, shadows: false}]
                children:
                  - {shape: lathe, smooth: true, segments: 24, outline: [[0, -0.09], [0.03, -0.05], [0.042, 0.01]], material: chrome}
                  - {shape: disc, radius: 0.041, segments: 24, translate: [0, 0.008, 0], material: lamp}

  - {shape: disc, radius: 45, material: grass}
  - {shape: disc, radius: 7, hole: 5, segments: 96, translate: [0, 0.01, 0], material: gravel}
  - {shape: box, size: [0.08, 0.05, 0.27], ring: {count: 110, radius: 5}, material: {color: "#ece6d8"}}
  - {use: tree, material: blossom, scale: 1.25}
  - {use: tree, material: blossom, ring: {count: 7, radius: 10}}
  - {use: tree, material: leaves, ring: {count: 13, radius: 11}, scale: 1.3, rotate: {angle: 10}}
  - {use: fir, ring: {count: 37, radius: 12}, scale: 1.7}
  - shape: sphere
    radius: 0.3
    segments: 8
    displace: {height: 0.08, size: 0.3, detail: 4}
    ring: {count: 9, radius: 2.4}
    translate: [0, 0.12, 0]
    material: leaves
