#nodes.a.children.0.translate=[1, 2, 3]
background: {image: a.png}
materials:
  a: {texture: {image: a.png, wrap: [clamp, mirror], scale: 2, filter: nearest}, bump_map: b.png, sphere_map: absent.png}
  b: {layer: {image: a.png, blend: add}, normal_map: {image: b.png, strength: 2}, alpha: cutout, metallic: 1}
nodes:
  - {name: a, shape: plane, material: a, displace: {image: a.png, detail: 2}, children: [{shape: box, material: b}]}
  - {shape: torus, segments: 4, tube: 0.1, visible: false, lights: [{type: point, range: 2}]}
  - {shape: disc, segments: 3, hole: 0.1, use: a}
