tools:
  section: {node: a, amount: 0.4, normal: [1, 1, 0], color: red}
  explode: {parts: [a, b], amount: 1}
  measure: {amount: 1, from: [0, 0, 0], to: [1, 1, 0], model_unit: mm, decimal_mark: ","}
  torch: {amount: 1, position: [1, 0]}
nodes: [{name: a, shape: torus, segments: 8}, {name: b, shape: box}]
overlay: [{button: Cut, tool: section}, {slider: 0, tool: explode, while: explode}]
