cameras: {near: {projection: oblique, shift: [0.1, 0]}}
nodes: [{name: ball, shape: sphere, segments: 4}]
overlay:
  - {panel: [{title: Ball}, {bar: 0.5}, {button: Go, view: near}], at: top-left}
  - {text: Here, pin: ball}
hotspots: [{node: ball, text: A ball}]
tour: [near]
idle: 5
