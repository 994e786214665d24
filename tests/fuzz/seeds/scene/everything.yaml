version: 1
background: {top: "#123", bottom: [0, 0.1, 0.2]}
fog: {start: 1, end: 9}
render: {style: edges, antialias: 1, ground_shadow: true}
lights:
  - {type: spot, node: arm, angle: 30, direction: [0, -1, 0], animate: {keys: [{time: 1, color: "#fff"}]}}
camera: {use: side, node: arm, near: 0.1, limits: {distance: [1, 2]}}
cameras:
  side: {projection: isometric, eye: [1, 2, 3], animate: {keys: [{time: 0, fov: 9}]}}
viewports: [{x: 0.5, camera: side}]
clips: {open: {repeat: once, speed: 2}}
rooms: {hall: {from: [0, 0, 0], to: [1, 1, 1]}}
portals: [{between: [hall, outside], corners: &row [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 1]]}]
materials:
  red: &red {color: [1, 0, 0], pattern: {type: wood, size: 2}}
  wet: {<<: *red, waves: {height: 1}, roughness: 0.2}
parts:
  rod: {shape: cone, segments: 4, from: [0, 0, 0], to: [1, 1, 0], spin: 3}
nodes:
  - name: arm
    room: hall
    mirror: x
    sway: {angle: 3, period: 2}
    animate: [{clip: open, keys: [{time: 0, rotate: [0, 0, 0]}, {time: 2, rotate: {angle: 9}}]}]
    children:
      - {use: rod, ring: {count: 3, radius: 1}, grid: {count: [1, 2, 1]}, stagger: 1}
      - {shape: mesh, vertices: *row, faces: [[0, 1, 2, 3]], material: wet}
      - {shape: lines, vertices: *row, paths: [[0, 3]], closed: true, material: {line_width: 2}}
      - {shape: points, vertices: *row, matrix: [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0]]}
      - {shape: patch, points: [*row, *row, *row, *row], divisions: 2}
      - {shape: lathe, outline: &line [[0, 0], [1, 0], [1, 1]], smooth: true, segments: 3}
      - {shape: extrude, outline: *line, displace: {detail: 2}, shear: {xy: 1}}
