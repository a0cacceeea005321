name: Sketch shows its dialog, and quits from its menu
drives:
  C: ../../samples
steps:
  - start: SKETCH.PRG
  - wait: { text: Sketch }
  - point: Desk
  - click: About Sketch
  - wait: { text: Hold the button down, frames: 5 }
  - expect: { screenshot: sketch-about.png }
  - click: OK
  - point: File
  - click: Quit
  - expect: { status: 0, call: { name: appl_exit } }
