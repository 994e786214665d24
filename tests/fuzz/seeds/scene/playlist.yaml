duration: 20
fade: 0.5
playlist:
  - first.yaml
  - {file: 'Models\Vase 2.glb', duration: 60}
  - {file: folder, duration: 0}
