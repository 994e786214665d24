# A table of mapped materials. Back row: pictures. Middle row: relief and reflections. Front row:
# patterns that need no picture.
version: 1
camera:
  target: [0, 0.3, 0.15]
  fov: 30
  animate:
    interpolation: smooth
    repeat: ping-pong
    keys:
      - {time: 0, eye: [-0.5, 4.8, 6.7]}
      - {time: 7, eye: [0.3, 4.4, 6.9]}
      - {time: 14, eye: [1.2, 4.8, 6.6]}
background: {image: pictures/lanterns.jpg}
environment: {source: studio, intensity: 0.75}
render: {shadows: true, tonemap: neutral}
lights:
  - {type: ambient, intensity: 0.03}
  - {type: spot, position: [-3.5, 7, 4], direction: [3.5, -7, -4], angle: 32, inner_angle: 14, color: "#fff0d8", intensity: 0.9}

materials:
  walnut: {color: "#7c5a40", roughness: 0.45, pattern: {type: wood, color: "#644630", size: 0.16}}
  brass: {color: "#e8c070", metallic: 1, roughness: 0.3}

  tiles: {texture: {image: pictures/tile.png, scale: 2}, roughness: 0.2}
  layered:
    texture: {image: pictures/swell.jpg, wrap: mirror, scale: [2, 1]}
    layer: {image: pictures/compass.png, scale: [4, 2], offset: [0, -0.5], wrap: [repeat, clamp]}
    roughness: 0.3
  lattice:
    color: "#f0c878"
    texture: {image: pictures/lattice.png, scale: [8, 3]}
    alpha: cutout
    double_sided: true
    metallic: 1
    roughness: 0.35
  ember:
    color: "#000"
    emissive: [2, 0.7, 0.15]
    animate: {interpolation: smooth, repeat: ping-pong, keys: [{time: 0, emissive: [2, 0.7, 0.15]}, {time: 2, emissive: [0.9, 0.15, 0.03]}]}
  mosaic: {texture: {image: pictures/compass.png, scale: 0.14, offset: [0.43, 0.43], filter: nearest}, roughness: 0.4}
  velvet: {color: "#5a0f30", roughness: 0.9, sheen: "#ff90b0"}

  bumped: {color: "#e89868", metallic: 1, roughness: 0.28, bump_map: {image: pictures/studs.png, scale: [16, 8], depth: 0.2}}
  woven: {color: "#d0a860", roughness: 0.5, normal_map: {image: pictures/weave-normals.png, scale: [6, 2]}}
  displaced: {color: "#28a078", roughness: 0.3}
  sphere-mapped: {color: "#000", sphere_map: pictures/mirror-ball.jpg}
  cube-mapped:
    color: "#000"
    reflection: [&wall pictures/window-wall.jpg, *wall, *wall, pictures/chequered-floor.jpg, *wall, *wall]

  checker: {color: "#f4efe2", roughness: 0.25, pattern: {type: checker, color: "#20242c", size: 0.2}}
  stripes: {color: "#f4efe2", roughness: 0.25, pattern: {type: stripes, color: "#d03828", size: 0.08}}
  marble: {color: "#f2f0ea", roughness: 0.12, pattern: {type: marble, color: "#3c5060", size: 0.25}}
  noise: {color: "#182c78", roughness: 0.25, pattern: {type: noise, color: "#70b0e8", size: 0.1}}
  olive: {color: "#e4bc78", roughness: 0.4, clearcoat: 0.6, pattern: {type: wood, color: "#8c5424", size: 0.06}}

parts:
  ball: {shape: sphere, radius: 0.34, translate: [0, 0.39, 0], spin: 12}
  stand: {shape: torus, radius: 0.17, tube: 0.04, segments: 32, translate: [0, 0.04, 0], material: brass}
  specimen: {children: [{use: ball}, {use: stand}]}

nodes:
  - name: table
    material: walnut
    children:
      - {shape: box, size: [3.7, 0.16, 6.2], translate: [0, -0.08, 0], rotate: {angle: 90}}
      - shape: lathe
        smooth: true
        segments: 24
        outline: [[0.08, -2.4], [0.15, -1], [0.09, -0.7], [0.18, -0.5], [0.14, -0.16]]
        grid: {count: [2, 1, 2], step: [5.4, 0, 2.9]}

  - {shape: box, size: 0.66, material: tiles, translate: [-2.3, 0.33, -1.2], rotate: {angle: 25}}
  - {use: specimen, material: layered, translate: [-1.15, 0, -1.2], scale: 1.15}
  - translate: [0, 0, -1.2]
    children:
      - {shape: cylinder, radius: 0.34, to: [0, 0.85, 0], caps: false, material: lattice}
      - {shape: torus, radius: 0.34, tube: 0.02, grid: {count: [1, 2, 1], step: 0.84}, translate: [0, 0.44, 0], material: brass}
      - {shape: sphere, radius: 0.17, segments: 24, translate: [0, 0.3, 0], material: ember}
  - {shape: torus, radius: 0.29, tube: 0.13, material: velvet, translate: [1.15, 0.42, -1.2], rotate: [90, -20, 0]}
  - {shape: box, size: 0.66, material: mosaic, translate: [2.3, 0.33, -1.2], rotate: {angle: -30}}

  - {use: specimen, material: bumped, translate: [-2.3, 0, 0]}
  - {shape: cone, radius: 0.26, top_radius: 0.36, to: [0, 0.6, 0], material: woven, translate: [-1.15, 0, 0]}
  - shape: sphere
    radius: 0.29
    displace: {image: pictures/studs.png, scale: [12, 6], height: 0.08, detail: 64}
    material: displaced
    translate: [0, 0.36, 0]
    spin: 12
  - {use: specimen, material: sphere-mapped, translate: [1.15, 0, 0]}
  - {use: specimen, material: cube-mapped, translate: [2.3, 0, 0]}

  - {use: specimen, material: checker, translate: [-2.3, 0, 1.2]}
  - {use: specimen, material: stripes, translate: [-1.15, 0, 1.2]}
  - {use: specimen, material: marble, translate: [0, 0, 1.2]}
  - {use: specimen, material: noise, translate: [1.15, 0, 1.2]}
  - {use: specimen, material: olive, translate: [2.3, 0, 1.2]}
