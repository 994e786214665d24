# A status panel for a mixing station. machine-feed.sh sends it readings, such as level=73.5.
version: 1
background: {top: "#10151c", bottom: "#2c3644"}
camera: {eye: [4.3, 3.9, 8.4], target: [0.15, 1.3, 0], fov: 30, subject: all}
cameras:
  pump: {eye: [3.6, 1.7, 3.7], target: [1.3, 0.6, 0], fov: 30, subject: pump}

theme: {accent: "#3cc8e8"}
highlight: true
overlay:
  - title: Mixer 2
    size: 52
  - {caption: "", name: batch}
  - at: top-right
    width: 440
    gap: 14
    panel:
      - row:
          - {title: Status}
          - {text: Stopped, name: state, size: 22, bold: true, background: "#5b6572", radius: 22}
      - row: [{caption: Level}, {text: "–", name: level}]
      - {bar: 0, name: level-bar}
      - row: [{caption: Temperature}, {text: "–", name: temperature}]
      - {bar: 0, name: temperature-bar, color: "#f2a544"}
      - row: [{caption: Pressure}, {text: "–", name: pressure}]
      - {bar: 0, name: pressure-bar, color: "#9d8cff"}
  - at: bottom-right
    width: 440
    panel:
      - caption: Hall B
      - image: pictures/floor-plan.png
        width: 368
        regions:
          - {name: bay, point: [360, 140], color: "#5b6572"}
  - name: alarm
    visible: false
    at: top
    leader: {node: gauge, position: [0.18, 0.18, 0.08]}
    background: "#c8322c"
    radius: 14
    row:
      - {shape: [[20, 0], [40, 35], [0, 35]], color: "#ffffff"}
      - {text: Pressure too high, bold: true}
  - at: bottom-left
    row:
      - {button: Overview, name: overview, go: home}
      - {button: Silence alarm, name: silence, set: {alarm.visible: false}}
      - {button: See inside, name: inside, set: {pump.opacity: 0.15},
         toggle: {reset: [pump.opacity]}}

inputs:
  # This comes first, so that its alarm outranks the colours of the mode.
  pressure:
    range: [0, 8]
    from: {pressure-bar.bar: 0, needle.turn: 0}
    to: {pressure-bar.bar: 1, needle.turn: {axis: z, angle: -240}}
    set: {pressure.text: "{0.0} bar"}
    ease: 1
    stale: 5
    hysteresis: 0.2
    states:
      - above: 5.5
        set: {state.text: Alarm, state.background: &red "#e03a30", bay.color: *red,
              pressure-bar.color: *red, alarm.visible: true, lamp.blink: *red, pump.blink: *red}
  mode:
    stale: {after: 5, set: {state.text: Offline, state.background: &grey "#5b6572",
                            bay.color: *grey, lamp.emissive: black, agitator.spin: 0,
                            impeller.spin: 0}}
    ease: 1
    set: {agitator.spin: 0, impeller.spin: 0}
    states:
      - is: running
        set: {state.text: Running, state.background: &green "#1fa860", bay.color: *green,
              lamp.emissive: *green, agitator.spin: 120, impeller.spin: {axis: x, speed: 300}}
  level:
    range: [0, 100]
    from: {level-bar.bar: 0, liquid.scale: [1, 0.001, 1]}
    to: {level-bar.bar: 1, liquid.scale: [1, 1, 1]}
    set: {level.text: "{0.0} %"}
    ease: 1
    stale: 5
  temperature:
    range: [20, 100]
    from: {temperature-bar.bar: 0, liquid.color: "#12a8d8"}
    to: {temperature-bar.bar: 1, liquid.color: "#7a6cf0"}
    set: {temperature.text: "{0} °C"}
    ease: 1
    stale: 5
  flow: {set: {hotspots.pump.text: "Delivering {0} litres a minute"}, stale: 5}
  valve: {states: [{is: open, set: {valve.turn: 360}}], ease: 2, stale: 0}
  batch: {set: {batch.text: "Batch {}"}, stale: 0}

hotspots:
  - name: pump
    node: pump
    label: Pump P-21
    title: Feed pump
    text: Stopped
    at: left
    view: pump
    highlight: true

materials:
  steel: {color: "#d8dde4", metallic: 1, roughness: 0.3}
  frame: {color: "#323a46", roughness: 0.5}
  paint: {color: "#2068b8", roughness: 0.3}
  red: {color: "#d03a2c", roughness: 0.35}
  glass: {color: "#dff2ff", roughness: 0.05, opacity: 0.12}

parts:
  flange: {shape: cylinder, radius: 0.14, height: 0.06, segments: 24}
  elbow: {shape: sphere, radius: 0.095, segments: 24}

nodes:
  - {shape: box, size: [4.4, 0.14, 2.3], translate: [0.1, 0.07, 0], material: frame}
  - {shape: box, size: [4.4, 0.01, 0.12], translate: [0.1, 0.145, 1.06],
     material: {color: "#f0b820", roughness: 0.6,
                pattern: {type: stripes, color: "#16181c", size: 0.16}}}

  - name: tank
    translate: [-0.95, 0.14, 0]
    material: steel
    children:
      - {shape: cylinder, radius: 0.05, height: 2.2, segments: 16, ring: {count: 4, radius: 0.85},
         translate: [0, 1.1, 0], rotate: [0, 15, 0]}
      - shape: lathe
        segments: 64
        outline: [[0, 0.3], [0.15, 0.3], [0.8, 0.58], [0.86, 0.58], [0.86, 0.7], [0, 0.7]]
      - shape: lathe
        segments: 64
        outline: [[0, 2.1], [0.86, 2.1], [0.86, 2.2], [0.78, 2.22], [0.5, 2.34], [0, 2.38]]
      - {shape: cylinder, radius: 0.78, height: 1.4, caps: false, segments: 64,
         translate: [0, 1.4, 0], material: glass}
      # Its origin is at its bottom, so that scale: [1, level, 1] fills the tank.
      - name: liquid
        translate: [0, 0.7, 0]
        scale: [1, 0.45, 1]
        children:
          - {shape: cylinder, radius: 0.75, to: [0, 1.38, 0], segments: 64,
             material: {color: "#12a8d8", roughness: 0.15, opacity: 0.75}}
      - name: agitator
        children:
          - {shape: cylinder, radius: 0.035, from: [0, 0.8, 0], to: [0, 2.2, 0], segments: 16}
          - {shape: box, size: [0.5, 0.16, 0.02], ring: {count: 3, radius: 0.28},
             translate: [0, 1, 0]}
          - {shape: box, size: [0.5, 0.16, 0.02], ring: {count: 3, radius: 0.28},
             translate: [0, 1.65, 0], rotate: [0, 60, 0]}
      - name: drive
        material: paint
        children:
          - {shape: cylinder, radius: 0.18, from: [0, 2.36, 0], to: [0, 2.8, 0]}
          - {shape: box, size: [0.06, 0.32, 0.014], ring: {count: 20, radius: 0.19},
             translate: [0, 2.58, 0]}

  - name: pipes
    material: steel
    children:
      - {shape: cylinder, radius: 0.075, from: [-0.95, 0.5, 0], to: [0.8, 0.5, 0], segments: 24}
      - {shape: cylinder, radius: 0.075, from: [0.85, 0.7, 0], to: [0.85, 2.75, 0], segments: 24}
      - {shape: cylinder, radius: 0.075, from: [0.85, 2.75, 0], to: [-0.45, 2.75, 0], segments: 24}
      - {shape: cylinder, radius: 0.075, from: [-0.45, 2.75, 0], to: [-0.45, 2.4, 0], segments: 24}
      - {use: elbow, translate: [0.85, 2.75, 0]}
      - {use: elbow, translate: [-0.45, 2.75, 0]}
      - {use: flange, translate: [0.85, 0.95, 0]}
      - {use: flange, translate: [0.85, 2.3, 0]}
      - {use: flange, translate: [0.6, 0.5, 0], rotate: [0, 0, 90]}
      - {use: elbow, scale: 1.3, translate: [0.25, 0.5, 0]}
  - name: valve
    translate: [0.25, 0.78, 0]
    material: red
    children:
      - {shape: torus, radius: 0.17, tube: 0.022}
      - {shape: box, size: [0.17, 0.02, 0.025], ring: {count: 3, radius: 0.085}}
      - {shape: cylinder, radius: 0.022, to: [0, -0.2, 0], segments: 12, material: steel}

  - name: pump
    translate: [1.3, 0.5, 0]
    material: paint
    children:
      - {shape: torus, radius: 0.19, tube: 0.13, rotate: [0, 0, 90], translate: [-0.45, 0, 0]}
      - {shape: cylinder, radius: 0.13, from: [-0.55, 0, 0], to: [-0.1, 0, 0]}
      - {shape: cylinder, radius: 0.25, from: [-0.12, 0, 0], to: [0.62, 0, 0]}
      - {shape: box, size: [0.6, 0.07, 0.016], ring: {count: 24, radius: 0.26, axis: x},
         translate: [0.22, 0, 0]}
      - {shape: cylinder, radius: 0.29, from: [0.56, 0, 0], to: [0.74, 0, 0], material: frame}
      - {shape: box, size: [0.9, 0.14, 0.5], translate: [0.1, -0.29, 0], material: frame}
  - name: impeller
    translate: [1.3, 0.5, 0]
    material: {color: "#e0a050", metallic: 1, roughness: 0.35}
    children:
      - {shape: cylinder, radius: 0.035, from: [-0.52, 0, 0], to: [0.68, 0, 0], segments: 16}
      - {shape: box, size: [0.12, 0.24, 0.015], ring: {count: 6, radius: 0.15, axis: x},
         translate: [-0.45, 0, 0]}
      - {shape: cylinder, radius: 0.15, from: [0, 0, 0], to: [0.5, 0, 0], segments: 8, crease: 20}

  - name: gauge
    translate: [0.85, 1.65, 0.12]
    rotate: [0, 25, 0]
    material: {color: "#14171d", roughness: 0.6}
    children:
      - {shape: cylinder, radius: 0.25, from: [0, 0, -0.08], to: [0, 0, 0.04],
         material: {color: "#f6f6f2", roughness: 0.6}}
      - {shape: torus, radius: 0.25, tube: 0.03, rotate: [90, 0, 0], translate: [0, 0, 0.04],
         material: steel}
      - {shape: box, size: [0.045, 0.012, 0.004], ring: {count: 9, radius: 0.185, axis: z, step: 30},
         rotate: [0, 0, -30], translate: [0, 0, 0.042]}
      - name: needle
        translate: [0, 0, 0.05]
        rotate: [0, 0, 120]
        material: red
        children:
          - {shape: extrude, depth: 0.008, outline: [[-0.018, -0.05], [0.018, -0.05], [0, 0.19]]}

  - name: beacon
    translate: [1.95, 0.14, -0.8]
    material: frame
    children:
      - {shape: cylinder, radius: 0.03, to: [0, 1.7, 0], segments: 16, material: steel}
      - {shape: cylinder, radius: 0.12, from: [0, 1.7, 0], to: [0, 1.78, 0]}
      - {name: lamp, shape: cylinder, radius: 0.11, from: [0, 1.78, 0], to: [0, 2.08, 0],
         material: {color: "#30343a", roughness: 0.2}}
      - {shape: cylinder, radius: 0.12, from: [0, 2.08, 0], to: [0, 2.12, 0]}
