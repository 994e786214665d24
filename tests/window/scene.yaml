background: "#203040"
camera: {eye: [3, 2, 4], target: [0, 0, 0]}
lights: [{type: ambient, intensity: 0.2}, {type: directional, direction: [-1, -2, -3]}]
nodes: [{shape: box}]
overlay:
  - {name: lamp, shape: [[0, 0], [200, 0], [0, 200]], at: top-right, color: "#00ff00"}
  - {shape: [[0, 0], [300, 0], [300, 300], [0, 300]], at: top-left, set: {lamp.color: "#ff0000"}}
