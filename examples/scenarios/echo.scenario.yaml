name: ECHO reads a line
drives:
  C: ../../samples
steps:
  - start: ECHO.TOS
  - wait: { console: "say: " }
  - type: "Atarix"
  - press: Backspace
  - press: Return
  - expect: { status: 0, output: { contains: "heard [Atari]" } }
