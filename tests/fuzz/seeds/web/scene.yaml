# é
hotspots:
- {text: a}  # b
- text: |
    c
cameras: {a: {}, }
nodes: &n [a: b]
