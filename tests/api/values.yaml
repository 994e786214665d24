lights: [{type: ambient}]
background: "#0000ff"
camera: {projection: orthographic, height: 4, eye: [0, 0, 9], target: [0, 0, 0]}
materials: {paint: {color: "#ffffff"}}
nodes: [{name: part, shape: box, size: 2, material: paint}]
overlay: [{text: "", name: label, size: 400, color: "#ff0000"}]
inputs:
  place: {stale: {after: 5, set: {part.visible: false}}, value: 0, from: {part.move: [0, 0, 0]}, to: {part.move: [3, 0, 0]}}
