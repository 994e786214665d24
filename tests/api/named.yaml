materials:
  paint: {texture: absent.png}
nodes:
  - {name: part, model: part.obj, material: paint}
lights: [{type: ambient}, {type: point, name: lamp}]
