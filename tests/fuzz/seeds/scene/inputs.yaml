nodes: [{name: a, shape: box}]
overlay: [{text: A, name: t, reset: [a.turn, level]}, {slider: 0, from: {level: 0}, to: {level: 9}, reset: all}]
inputs:
  level:
    value: 3
    range: [0, 9]
    from: {a.turn: 0}
    to: {a.turn: {axis: z, angle: 240, pivot: center}}
    set: {t.text: "{0.0} l"}
    stale: {after: 5, set: {a.opacity: 0.5}}
    states: [{above: 7, set: {a.blink: red}}, {is: [0, off], set: {a.spin: 0}}]
