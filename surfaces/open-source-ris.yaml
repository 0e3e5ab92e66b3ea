# Open Source RIS (github.com/mheinri/OpenSourceRIS), on its USB serial port.
# Element 0 is the top left one, seen from the front.
version: 1
rows: 16
columns: 16
levels: 2
wire:
  format: hex
  baud: 115200
  prefix: "!0x"
  reply: "#OK"
  query: "?Pattern"
  answer: "#0X"
timing:
  settle_s: 0.0002
