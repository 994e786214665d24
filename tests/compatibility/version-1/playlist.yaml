version: 1
duration: 20
fade: 1
playlist:
  - nodes.yaml
  - {file: look.yaml, duration: 60}
  - cameras.yaml
  - exhibit.yaml
