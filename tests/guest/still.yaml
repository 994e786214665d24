# No two sides look alike, so that any turn or mirroring shows.
background: "#204060"
# Fitted planes would depend on where a part has been, and with them the last bit of a pixel.
camera: {eye: [0, 0, 8], target: [0, 0, 0], near: 0.05, far: 200}
render: {shadows: false}
lights:
  - {type: ambient, intensity: 0.3}
  - {type: directional, direction: [-1, -2, -3]}
materials:
  red: {color: "#e02020"}
  green: {color: "#20e020"}
nodes:
  - {name: marker, shape: sphere, segments: 16, translate: [0, 0, 1.5], material: red}
  - {model: wedge.obj, material: green}
