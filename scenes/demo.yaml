version: 1
camera: {orbit: 12}
nodes:
  - {shape: torus, material: {color: "#e8b860", metallic: 1, roughness: 0.25}, rotate: [60, 0, 0]}
