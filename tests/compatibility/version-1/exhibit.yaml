version: 1
lights: []
background: "#102030"
navigation: walk
clips: {open: {autoplay: false}}
cameras: {close: {from: [0, 1, 1]}}
nodes: [{name: jar, shape: box}]
theme: {font: sans-serif, text: "#eee", panel: "#223", accent: "#f80"}
highlight: true
idle: 45
overlay:
  - {title: Jar, name: heading, at: top-left, font: serif, size: 40, bold: false, color: "#fff"}
  - {text: One, at: top, width: 300, height: 50, offset: [0, 4], align: left, opacity: 0.8}
  - {caption: Two, at: top-right, align: right, visible: false}
  - {button: Home, at: left, go: home, background: "#333", background_opacity: 1, radius: 4}
  - {shape: [[0, 0], [20, 0], [0, 20]], at: center, view: close}
  - {bar: 0.5, at: right, play: open}
  - at: bottom-left
    padding: [8, 4]
    gap: 6
    leader: jar
    panel:
      - {row: [{button: Back, go: previous}, {button: Next, go: next}], align: center}
      - {column: [{button: More, load: nodes.yaml}], padding: 2}
  - {button: Hide, at: bottom, set: {jar.visible: false, heading.text: Gone}}
  - image: square.png
    at: bottom-right
    regions:
      - {name: here, point: [0, 0], color: "#f00", opacity: 0.5, tolerance: 0.1, visible: true, view: close}
  - {text: Lid, pin: {node: jar, position: [0, 0.5, 0]}}
hotspots:
  - name: rim
    node: jar
    position: [0, 0.5, 0.5]
    label: Rim
    title: The rim
    text: Worn by a lid.
    card: [{caption: Clay}]
    at: right
    marker: true
    color: "#0af"
    highlight: true
    visible: true
    view: close
tour: [close, {view: close, duration: 4}, {hotspot: rim}]
