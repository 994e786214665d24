# A touch exhibit: an orrery with hotspots, views, a clip, and a tour for when nobody is there.
version: 1
background: {top: "#090d18", bottom: "#273350"}
camera:
  eye: [0, 3.45, 6.9]
  target: [0, 0.85, 0]
  fov: 32
  orbit: 3
  subject: all
  limits: {elevation: [2, 75], distance: [0.3, 1.5], pan: false}
cameras:
  above: {eye: [0, 9.6, 2.6], target: [0, 0.9, 0], fov: 32, subject: all}
  sun: {eye: [0.4, 2.3, 3.2], target: [0, 1.55, 0], fov: 32, orbit: 5, subject: sun}
  earth: {node: earth-arm, eye: [1.3, 2.05, 1.75], target: [1.25, 1.53, 0], fov: 30, subject: earth}
  saturn: {node: saturn-arm, eye: [2.7, 2.2, 2.1], target: [2.45, 1.52, 0], fov: 30, subject: saturn}
  gears: {eye: [1.5, 1.5, 2.5], target: [0.35, 0.55, 0], fov: 30, subject: gears}

theme: {accent: "#f2c063", font: serif}
overlay:
  - title: The Orrery
  - {caption: "A clockwork model of the solar system\nTouch a marker, or drag to walk around it"}
  - at: bottom-left
    row:
      - {button: Start again, name: home, go: home}
      - {button: From above, name: above, view: above}

hotspots:
  - name: sun
    node: sun
    title: The Sun
    text: >-
      It holds all but a seven-hundredth of the mass of the solar system. More than a hundred
      Earths would fit across it.
    card: [{caption: "Ἥλιος  ·  Sol  ·  الشمس"}]
    view: sun
  - name: earth
    node: earth
    position: [0, 0.15, 0]
    label: Earth
    title: Earth and Moon
    text: >-
      The Moon goes round a little over twelve times while the Earth goes round once. No real model
      can keep to scale: the Moon would stand thirty Earths away.
    view: earth
  - name: saturn
    node: saturn
    position: [0, 0.21, 0]
    label: Saturn
    title: Saturn
    text: >-
      The farthest planet known when the first orreries were built. It takes 29 years to go round,
      and its rings are countless pieces of ice.
    view: saturn
  - name: gears
    node: gears
    position: [0.62, 0.06, 0.35]
    title: The wheelwork
    text: >-
      One crank drives it all. Each planet rides on a tube of its own, and the number of teeth on
      its wheel sets the length of its year.
    view: gears
    play: wind
    highlight: true

idle: 30
tour: [{hotspot: sun}, {hotspot: earth}, {hotspot: saturn}, {hotspot: gears}, above]
clips:
  wind: {repeat: once, autoplay: false}

materials:
  brass: {color: "#f0c674", metallic: 1, roughness: 0.26}
  steel: {color: "#cfd6de", metallic: 1, roughness: 0.3}
  walnut: {color: "#5c331b", roughness: 0.3, pattern: {type: wood, color: "#341a0c", size: 0.09}}
  enamel: {color: "#0d1c44", roughness: 0.35}

parts:
  # Rods of length 1, to be scaled.
  rod: {shape: cylinder, to: [1, 0, 0], radius: 0.016, segments: 12}
  post: {shape: cylinder, to: [0, 1, 0], radius: 0.014, segments: 12}
  wheel:
    children:
      - shape: lathe
        outline: [[0.24, -0.02], [0.3, -0.02], [0.3, 0.02], [0.24, 0.02], [0.24, -0.02]]
      - {shape: box, size: [0.05, 0.04, 0.026], ring: {count: 36, radius: 0.315}}
      - {shape: box, size: [0.22, 0.024, 0.035], ring: {count: 5, radius: 0.14}}
      - {shape: cylinder, radius: 0.05, from: [0, -0.14, 0], to: [0, 0.05, 0], segments: 20}

nodes:
  - name: table
    material: brass
    children:
      - shape: lathe
        material: walnut
        segments: 96
        outline: [[0, 0.1], [1.72, 0.1], [1.8, 0.14], [1.8, 0.2], [1.74, 0.24], [1.72, 0.33],
                  [1.78, 0.36], [1.78, 0.4], [0, 0.4]]
      - {shape: sphere, radius: 0.13, scale: [1, 0.6, 1], ring: {count: 6, radius: 1.5},
         translate: [0, 0.075, 0]}
      - {shape: disc, radius: 1.62, segments: 96, translate: [0, 0.404, 0], material: enamel}
      - {shape: torus, radius: 1.62, tube: 0.02, segments: 96, translate: [0, 0.405, 0]}
      - {shape: torus, radius: 1.36, tube: 0.008, segments: 96, translate: [0, 0.405, 0]}
      - {shape: box, size: [0.25, 0.008, 0.016], ring: {count: 12, radius: 1.49},
         translate: [0, 0.407, 0]}
      - {shape: box, size: [0.07, 0.008, 0.008], ring: {count: 120, radius: 1.57},
         translate: [0, 0.407, 0]}
      - shape: lathe
        outline: [[0.2, 0.4], [0.2, 0.44], [0.1, 0.48], [0.1, 0.78], [0.075, 0.8], [0.075, 0.98],
                  [0.05, 1], [0.05, 1.16], [0.028, 1.18], [0.028, 1.4]]

  - name: gears
    material: brass
    translate: [0, 0.55, 0]
    children:
      - {use: wheel, spin: 18}
      - {use: wheel, spin: -18, translate: [0.56, 0, 0.32], material: steel}
      - {use: wheel, spin: -18, translate: [-0.56, 0, 0.32]}
      - {use: wheel, spin: -18, translate: [0, 0, -0.645], material: steel}
      - translate: [1.04, 0, 0.32]
        animate:
          clip: wind
          keys: [{time: 0, rotate: [0, 0, 0]}, {time: 0.6, rotate: [0, 120, 0]},
                 {time: 1.2, rotate: [0, 240, 0]}, {time: 1.8, rotate: [0, 360, 0]}]
        children:
          - {use: wheel, scale: [0.5, 1, 0.5], spin: 36}
          - {shape: box, size: [0.24, 0.02, 0.045], translate: [0.1, 0.06, 0]}
          - {shape: sphere, radius: 0.04, scale: [1, 1.7, 1], translate: [0.2, 0.13, 0],
             material: walnut}

  - name: sun
    shape: sphere
    radius: 0.3
    translate: [0, 1.6, 0]
    material: {color: "#ffb340", emissive: [0.9, 0.3, 0.03], roughness: 0.35}

  - material: brass
    children:
      - spin: 25
        rotate: [0, 200, 0]
        children:
          - {use: rod, scale: [0.5, 1, 1], translate: [0, 1.15, 0]}
          - {use: post, scale: [1, 0.4, 1], translate: [0.5, 1.14, 0]}
          - {name: mercury, shape: sphere, radius: 0.05, translate: [0.5, 1.55, 0],
             material: {color: "#a8a29a", roughness: 0.5}}
      - spin: 10
        rotate: [0, 100, 0]
        children:
          - {use: rod, scale: [0.76, 1, 1], translate: [0, 1.07, 0]}
          - {use: post, scale: [1, 0.45, 1], translate: [0.76, 1.06, 0]}
          - {name: venus, shape: sphere, radius: 0.09, translate: [0.76, 1.55, 0],
             material: {color: "#f0dcb0", roughness: 0.3}}
      - name: earth-arm
        spin: 6
        rotate: [0, -35, 0]
        children:
          - {use: rod, scale: [1.15, 1, 1], translate: [0, 0.98, 0]}
          - {use: post, scale: [1, 0.5, 1], translate: [1.15, 0.97, 0]}
          - name: earth
            shape: sphere
            radius: 0.11
            translate: [1.15, 1.55, 0]
            spin: 60
            material: {color: "#1560b8", roughness: 0.2,
                       pattern: {type: marble, color: "#bfe3c8", size: 0.09}}
          - translate: [1.15, 1.36, 0]
            spin: 68
            children:
              - {use: rod, scale: [0.2, 0.5, 0.5]}
              - {use: post, scale: [0.5, 0.18, 0.5], translate: [0.2, 0, 0]}
              - {name: moon, shape: sphere, radius: 0.034, translate: [0.2, 0.19, 0],
                 material: {color: "#eeeae2", roughness: 0.5}}
      - spin: 3.2
        rotate: [0, 150, 0]
        children:
          - {use: rod, scale: [1.48, 1, 1], translate: [0, 0.9, 0]}
          - {use: post, scale: [1, 0.62, 1], translate: [1.48, 0.89, 0]}
          - {name: mars, shape: sphere, radius: 0.07, translate: [1.48, 1.55, 0],
             material: {color: "#c8502c", roughness: 0.45}}
      - spin: 0.5
        rotate: [0, 35, 0]
        children:
          - {use: rod, scale: [1.82, 1, 1], translate: [0, 0.82, 0]}
          - {use: post, scale: [1, 0.6, 1], translate: [1.82, 0.81, 0]}
          - {name: jupiter, shape: sphere, radius: 0.19, translate: [1.82, 1.55, 0],
             rotate: [0, 0, 90],
             material: {color: "#ecd6b4", roughness: 0.3,
                        pattern: {type: marble, color: "#a8683c", size: 0.07, turbulence: 0.25}}}
      - name: saturn-arm
        spin: 0.2
        rotate: [0, 195, 0]
        children:
          - {use: rod, scale: [2.3, 1, 1], translate: [0, 0.74, 0]}
          - {use: post, scale: [1, 0.7, 1], translate: [2.3, 0.73, 0]}
          - name: saturn
            translate: [2.3, 1.55, 0]
            rotate: [-14, 0, 18]
            material: {color: "#e6cf9c", roughness: 0.35, double_sided: true}
            children:
              - {shape: sphere, radius: 0.15}
              - {shape: disc, radius: 0.26, hole: 0.19}
              - {shape: disc, radius: 0.32, hole: 0.272}
