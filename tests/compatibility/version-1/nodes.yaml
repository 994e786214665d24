version: 1
lights: []
clips:
  open: {repeat: once, speed: 2, autoplay: false}
rooms:
  hall: {from: [-3, 0, 0], to: [3, 3, 4]}
portals:
  - {between: [hall, outside], corners: &quad [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]}
parts:
  peg: {shape: cylinder, radius: 0.1, height: 1, segments: 4, caps: false}
nodes:
  - {model: model.gltf, up: z, clip: rise, scene: only, variant: night, crease: 30}
  - {model: model.gltf, up: x, clip: none, model_lights: false, model_cameras: false}
  - {model: model.gltf, up: y, clip: 0, scene: 0, variant: 0, visible: false}
  - {model: model.gltf, clip: all}
  - name: moved
    room: hall
    translate: [1, 2, 3]
    rotate: {axis: [0, 1, 1], angle: 30}
    scale: [1, 2, 1]
    shear: {xy: 0.1, xz: 0.1, yx: 0.1, yz: 0.1, zx: 0.1, zy: 0.1}
    mirror: x
    pivot: [0, 1, 0]
    matrix: [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0]]
    children:
      - {shape: box, size: [1, 2, 3], rotate: [10, 20, 30], scale: 2}
      - {shape: sphere, radius: 1, segments: 4, displace: {height: 0.1, size: 0.5, detail: 2}}
      - {shape: cone, from: [0, 0, 0], to: [1, 1, 0], top_radius: 0.1, segments: 4}
      - {shape: torus, tube: 0.1, segments: 4}
      - shape: plane
        size: [1, 2]
        divisions: 2
        displace: {image: square.png, scale: 2, rotate: 90, offset: [0.5, 0], detail: 2}
      - {shape: disc, hole: 0.1, segments: 4}
      - {shape: lathe, outline: &outline [[0, 0], [1, 0], [1, 1]], smooth: true, segments: 4}
      - {shape: extrude, outline: *outline, depth: 0.5}
      - {shape: patch, basis: bezier, points: [*quad, *quad, *quad, *quad], divisions: 2}
      - {shape: patch, basis: b-spline, points: [*quad, *quad, *quad, *quad], divisions: 2}
      - shape: mesh
        vertices: *quad
        faces: [[0, 1, 2, 3]]
        colors: &colors ["#f00", "#00ff00", [0, 0, 1], "#fff"]
        normals: [[0, 0, 1], [0, 0, 1], [0, 0, 1], [0, 0, 1]]
        uvs: [[0, 1], [1, 1], [1, 0], [0, 0]]
      - {shape: lines, vertices: *quad, paths: [[0, 1, 2]], closed: true, colors: *colors}
      - {shape: points, vertices: *quad, colors: *colors}
  - {use: peg, grid: {count: [2, 1, 1], step: [1, 1, 1]}, stagger: 0.5, spin: 10}
  - {use: peg, ring: {count: 3, radius: 1, axis: z, step: 60, rise: 0.1}, spin: {axis: x, speed: 5}}
  - {use: peg, sway: {axis: y, angle: 10, period: 2, phase: 90}}
  - use: peg
    animate:
      - {clip: open, interpolation: smooth, keys: [{time: 0, scale: 1}, {time: 1, scale: 2}]}
      - {interpolation: step, repeat: ping-pong, speed: 2, keys: [{time: 1, translate: [1, 0, 0]}]}
      - {interpolation: linear, repeat: loop, keys: [{time: 1, rotate: [0, 90, 0]}]}
