version: 1
lights: []
background: {image: square.png}
environment: square.png
navigation: orbit
camera:
  eye: [0, 1, 5]
  target: [0, 0, 0]
  up: [0, 1, 0]
  projection: perspective
  fov: 40
  near: 0.1
  far: 50
  shift: [0.1, 0]
  orbit: 10
  limits: {azimuth: [-90, 90], elevation: [0, 60], distance: [0.5, 2], pan: false}
  animate: {keys: [{time: 2, eye: [1, 1, 5], target: [0, 1, 0], fov: 30}]}
cameras:
  plan: {projection: orthographic, from: [0, 1, 0], up: [0, 0, -1], height: 4}
  corner: {projection: isometric}
  cabinet: {projection: oblique, oblique: {angle: 30, depth: 0.5}}
  rider: {node: cart}
  authors: {use: front}
viewports:
  - {width: 0.5}
  - {x: 0.5, y: 0, width: 0.5, height: 0.5, camera: plan}
nodes: [{name: cart, model: model.gltf}]
