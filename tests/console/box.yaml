background: "#203040"
camera: {eye: [0, 0, 10], target: [0, 0, 0], fov: 45}
lights:
  - {type: ambient, intensity: 0.2}
  - {type: directional, direction: [-1, -2, -3]}
materials:
  clay: {color: "#d08040"}
nodes:
  - {name: box, shape: box, scale: 2, material: clay}
  - {name: ball, shape: sphere, translate: [3, 2, 0], material: clay}
