languages: [en, de]
keypad: true
idle: 20
idle_warning: 10
background: {top: "#e9ecf1", bottom: "#ffffff"}
theme: {accent: "#1f6feb"}
camera: {subject: all}
nodes: [{name: ring, shape: torus, fit: 2}]
overlay:
  - title: {en: The brass ring, de: Der Messingring}
  - at: top-right
    row:
      - {button: English, language: en}
      - {button: Deutsch, language: de}
      - {button: {en: Large text, de: Große Schrift}, aid: large-text}
  - {qr: "https://example.org/ring?x=1", at: bottom-right}
  - at: bottom
    panel:
      - row: [{button: Gold, group: g, selected: true}, {button: Silver, group: g}, {button: Red, background: "#c33", toggle: true, selected: true}]
      - row: [{caption: Lift}, {slider: 0.3, from: {ring.translate: [0,0,0]}, to: {ring.translate: [0,1,0]}}]
  - {button: {en: Controls down, de: Tasten nach unten}, aid: low-controls, at: bottom-left}
hotspots:
