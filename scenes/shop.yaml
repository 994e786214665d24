# A shop window: one product in four finishes, which take turns until someone chooses.
# The till can say how many are left:  vitrine ctl set stock=2
# To switch the screen off at night:   vitrine --hours '7:00-23:00' shop.yaml
version: 1
background: {top: "#f6f1e8", bottom: "#d9cfc0"}
camera:
  eye: [0, 0.26, 1.3]
  target: [0, 0.19, 0]
  fov: 28
  subject: display
  limits: {elevation: [-5, 60], distance: [0.5, 1.4], pan: false}
cameras:
  under: {eye: [0.25, 0.12, 0.8], target: [0, 0.3, 0], fov: 30, subject: shade}

nodes:
  - name: display
    children:
      - {name: lamp, model: models/lamp.glb, fit: {height: 0.435}, variant: Tomato}
      - {shape: cylinder, radius: 0.2, from: [0, -0.045, 0], to: [0, 0, 0], segments: 96,
         material: {color: "#c99a66", roughness: 0.5,
                    pattern: {type: wood, color: "#b08050", size: 0.02}}}

theme: {accent: "#2b2620", text: "#2b2620", panel: "#fffdf8"}
overlay:
  - {title: Morel, size: 96}
  - {caption: "A table lamp in spun steel\nand opal glass, 44 cm tall", size: 30}
  - at: top-right
    align: center
    panel:
      - {title: 149 €, name: price, size: 56}
      - {caption: In stock, name: stock}
      - {qr: "https://example.com/morel", width: 190}
  - at: bottom
    padding: 16
    radius: 52
    width: 900
    panel:
      - align: center
        row:
          - button: Tomato
            name: tomato
            group: finish
            selected: true
            background: "#c8382a"
            set: &tomato {lamp.variant: Tomato, price.text: 149 €, tomato.selected: true}
          - button: Sage
            name: sage
            group: finish
            background: "#84a081"
            set: &sage {lamp.variant: Sage, price.text: 149 €, sage.selected: true}
          - button: Midnight
            name: midnight
            group: finish
            background: "#1d3061"
            set: &midnight {lamp.variant: Midnight, price.text: 149 €, midnight.selected: true}
          - button: Brass
            name: brass
            group: finish
            background: "#d9b567"
            set: &brass {lamp.variant: Brass, price.text: 189 €, brass.selected: true}
          - button: Light on
            name: light
            background: "#ece5d8"
            set: {globe.emissive: [3, 2.2, 1.1], lining.emissive: [0.9, 0.6, 0.25]}
            toggle: {reset: [globe.emissive, lining.emissive]}

hotspots:
  - name: shade
    node: shade
    position: [0.11, 0.33, 0.118]
    title: No glare
    text: The shade is white inside, and sends all of the light down onto the table.
    view: under
  # With no marker, these are only stops of the tour.
  - {name: show-sage, position: [0, 0, 0], marker: false, set: *sage}
  - {name: show-midnight, position: [0, 0, 0], marker: false, set: *midnight}
  - {name: show-brass, position: [0, 0, 0], marker: false, set: *brass}
  - {name: show-tomato, position: [0, 0, 0], marker: false, set: *tomato}

idle: 20
tour:
  - {hotspot: show-sage, duration: 5}
  - {hotspot: show-midnight, duration: 5}
  - {hotspot: show-brass, duration: 5}
  - {hotspot: show-tomato, duration: 5}

inputs:
  stock:
    value: 12
    stale: 0
    states:
      - {below: 1, set: {stock.text: Sold out}}
      - {below: 4, set: {stock.text: "Only {0} left", stock.color: "#b8432a"}}
