# A museum display in two languages, with hotspots, cards, aids and all four tools. Lengths are
# metres. It can be worked by touch, or by the arrow keys and Enter.
version: 1
background: {top: "#14161c", bottom: "#3a3f4a"}
camera:
  from: [0.22, 0.1, 1]
  fov: 28
  subject: all
  limits: {elevation: [-35, 70], distance: [0.3, 1.4], pan: false}
cameras:
  inscription: {eye: [0.15, 0.7, 2], target: [0, 0.5, 0], fov: 28, subject: shoulder}
  below: {from: [0.25, -0.55, 1], fov: 28, subject: bell}
  headstock: {from: [0.7, 0.45, 1], fov: 28, subject: headstock}

languages: [en, de]
keypad: true
idle: 60
idle_warning:
  text:
    en: "Are you still there?\nTouch the screen to go on."
    de: "Sind Sie noch da?\nBerühren Sie den Bildschirm."
tour: [{hotspot: inscription}, {hotspot: clapper}, {hotspot: headstock}]

tools:
  explode:
    parts: {straps: [0, 0.58, 0], headstock: [0, 0.2, 0], clapper: [0, -0.5, 0]}
  measure: {unit: cm, decimal_mark: {en: ".", de: ","}}
  torch: {color: "#fff1dc", position: [-0.5, 0.8]}

theme: {accent: "#e9b85c"}
overlay:
  - title: {en: The bell, de: Die Glocke}
  - caption: {en: "Bronze, oak and iron", de: "Bronze, Eiche und Eisen"}
  - at: top-right
    row:
      - {button: {en: Deutsch, de: English}, language: next}
      - {button: {en: Large text, de: Große Schrift}, aid: large-text}

  # Each of these shows only while its tool is in use.
  - at: bottom
    while: section
    padding: [28, 6]
    width: 560
    panel: [{slider: 0, tool: section}]
  - at: bottom
    while: measure
    padding: [28, 12]
    panel: [text: {en: Tap two points., de: Zwei Punkte antippen.}]
  - at: bottom
    while: torch
    padding: [28, 12]
    panel: [text: {en: Drag to move the light., de: Ziehen bewegt das Licht.}]

  - at: bottom
    row:
      - {button: {en: Cut open, de: Aufschneiden}, tool: section}
      - {button: {en: Take apart, de: Zerlegen}, tool: explode}
      - {button: {en: Measure, de: Messen}, tool: measure}
      - {button: {en: Torch, de: Streiflicht}, tool: torch}
      - {button: {en: Start again, de: Von vorn}, go: home, tool: reset}
      - {button: {en: Lower, de: Tiefer}, aid: low-controls}

hotspots:
  - name: inscription
    node: bell
    position: [-0.08, 0.5, 0.249]
    view: inscription
    title: {en: The inscription, de: Die Inschrift}
    text:
      en: >-
        The founder laid letters of wax on the mould, and they were cast with the bell. Weather has
        worn them almost flat, but a low light brings them back.
      de: >-
        Der Gießer legte Buchstaben aus Wachs auf die Form, und sie wurden mitgegossen. Das Wetter
        hat sie fast abgetragen, doch flaches Licht holt sie zurück.
    card:
      - caption:
          en: "VOX MEA VOX VITAE: my voice is the voice of life"
          de: "VOX MEA VOX VITAE: Meine Stimme ist die Stimme des Lebens"
      - {button: {en: Try the torch, de: Streiflicht ausprobieren}, tool: torch}
  - name: clapper
    node: clapper
    position: [0, -0.14, 0.036]
    view: below
    highlight: true
    title: {en: The clapper, de: Der Klöppel}
    text:
      en: >-
        It is forged from soft iron, so that it wears before the bell does. Its ball strikes the
        sound bow, where the wall is thickest.
      de: >-
        Er ist aus weichem Eisen geschmiedet, damit er sich vor der Glocke abnutzt. Sein Ballen
        trifft den Schlagring, wo die Wand am dicksten ist.
    card: [{button: {en: Look inside, de: Hineinschauen}, tool: section}]
  - name: headstock
    node: headstock
    position: [0.3, 0, 0.092]
    view: headstock
    title: {en: The headstock, de: Das Joch}
    text:
      en: >-
        The bell hangs from this oak beam by iron straps. The beam turns on two pins, and its own
        weight helps to balance the swing.
      de: >-
        An diesem Eichenbalken hängt die Glocke in eisernen Bändern. Er dreht sich auf zwei Zapfen,
        und sein Gewicht hilft, den Schwung auszugleichen.

materials:
  bronze: {color: "#a98a56", metallic: 0.55, roughness: 0.55}
  lettered:
    color: "#a98a56"
    metallic: 0.55
    roughness: 0.55
    bump_map: {image: pictures/inscription.png, depth: 0.0016, wrap: [repeat, clamp],
               scale: [2, 18], offset: [0.42, -2.45]}
  iron: {color: "#7d828a", metallic: 0.6, roughness: 0.5}
  oak: {color: "#8a5f38", roughness: 0.7, pattern: {type: wood, color: "#6b4526", size: 0.025}}

nodes:
  - name: bell
    children:
      # The outline runs down the inside and up the outside, so the wall is solid and can be cut.
      - shape: lathe
        material: lettered
        smooth: true
        segments: 96
        outline: [[0, 0.69], [0.15, 0.675], [0.215, 0.6], [0.24, 0.42], [0.28, 0.24], [0.335, 0.11],
                  [0.385, 0.035], [0.45, 0], [0.45, 0], [0.435, 0.06], [0.375, 0.15], [0.31, 0.27],
                  [0.268, 0.45], [0.25, 0.62], [0.2, 0.715], [0, 0.745]]
      - {shape: torus, radius: 0.384, tube: 0.007, segments: 96, translate: [0, 0.136, 0],
         material: bronze}
      - {shape: torus, radius: 0.075, tube: 0.024, rotate: [90, 0, 0], material: bronze,
         translate: [0, 0.775, 0], grid: {count: [2, 1, 1], step: 0.15}}
      # Only for the camera to look at.
      - {name: shoulder, shape: box, size: [0.5, 0.3, 0.3], translate: [0, 0.55, 0], visible: false}
  - name: clapper
    shape: lathe
    material: iron
    smooth: true
    outline: [[0, -0.19], [0.036, -0.17], [0.028, -0.05], [0.024, 0.02], [0.066, 0.09],
              [0.03, 0.16], [0.018, 0.3], [0.016, 0.62], [0.03, 0.66], [0, 0.69]]
  - name: headstock
    translate: [0, 0.965, 0]
    children:
      - shape: extrude
        material: oak
        depth: 0.18
        outline: [[-0.52, -0.09], [0.52, -0.09], [0.52, 0.05], [0.36, 0.07], [0.26, 0.16],
                  [-0.26, 0.16], [-0.36, 0.07], [-0.52, 0.05]]
      - {shape: cylinder, radius: 0.028, from: [-0.63, -0.02, 0], to: [0.63, -0.02, 0],
         material: iron}
  - name: straps
    material: iron
    rotate: [0, 90, 0]
    grid: {count: [1, 1, 2], step: 0.15}
    shape: extrude
    depth: 0.045
    outline: [[-0.102, 1.137], [-0.102, 0.87], [-0.02, 0.79], [0.02, 0.79], [0.102, 0.87],
              [0.102, 1.137], [-0.09, 1.137], [-0.09, 1.125], [0.09, 1.125], [0.09, 0.875],
              [0.015, 0.802], [-0.015, 0.802], [-0.09, 0.875], [-0.09, 1.137]]
