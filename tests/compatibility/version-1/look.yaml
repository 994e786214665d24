version: 1
background: {top: "#123", bottom: [0, 0.1, 0.2]}
fog: {color: "#808080", start: 1, end: 20}
environment: {source: square.png, intensity: 0.5, rotate: 90, follow_camera: false}
render:
  shading: phong
  specular: blinn
  style: solid
  antialias: 4
  tonemap: neutral
  exposure: 1.5
  shadows: true
  shadow_softness: 2
  ground_shadow: 0.5
  debug: none
  occlusion_culling: true
  portal_culling: true
lights:
  - {type: ambient, color: "#fff", intensity: 0.1}
  - {type: directional, name: sun, direction: [0, -1, -1], shadows: false}
  - {type: point, node: stand, position: [0, 2, 0], attenuation: [1, 0.1, 0.01], range: 9}
  - type: spot
    angle: 30
    inner_angle: 20
    shadows: false
    animate:
      keys: [{time: 1, position: [0, 3, 0], direction: [0, -1, 0], color: "#fed", intensity: 2}]
materials:
  classic: &classic
    color: "#c0c0c0"
    emissive: [0.1, 0, 0]
    opacity: 0.9
    alpha: blend
    double_sided: true
    shading: gouraud
    specular: "#444"
    shininess: 20
    specular_model: phong
    reflectivity: 0.2
    texture: {image: square.png, scale: 2, rotate: 45, offset: [0.5, 0], wrap: repeat, filter: trilinear, uv_set: 0}
    layer: {image: square.png, amount: 0.5, blend: mix, wrap: [clamp, mirror], filter: nearest}
    bump_map: {image: square.png, depth: 0.02, filter: bilinear}
    animate: {keys: [{time: 1, color: "#fff", emissive: "#000", opacity: 0.5}]}
  mirror: {<<: *classic, reflection: square.png, layer: {image: square.png, blend: multiply}}
  ball: {sphere_map: square.png, layer: {image: square.png, blend: add}, alpha: opaque}
  pbr:
    metallic: 1
    roughness: 0.3
    metallic_roughness_map: square.png
    occlusion_map: square.png
    emissive_map: square.png
    normal_map: {image: square.png, strength: 2}
    clearcoat: 1
    clearcoat_roughness: 0.1
    sheen: "#222"
    sheen_roughness: 0.4
    transmission: 0.1
  fence: {texture: square.png, alpha: cutout, alpha_cutoff: 0.4, unlit: true, shading: flat}
  wire: {style: wireframe, edge_color: "#0f0", line_width: 2, point_size: 4}
  tiles: {style: edges, pattern: {type: checker, color: "#222", size: 0.5}}
  awning: {style: hidden-line, pattern: {type: stripes}}
  stone: {pattern: {type: marble, turbulence: 2}}
  plank: {pattern: {type: wood}}
  water: {pattern: {type: noise}, waves: {height: 0.01, length: 0.5, speed: 1}}
nodes:
  - name: stand
    material: classic
    lights: [{type: point}]
    children:
      - {shape: box}
      - {shape: box, material: pbr, translate: [1.5, 0, 0]}
      - {shape: box, material: {color: "#f80"}, translate: [-1.5, 0, 0]}
