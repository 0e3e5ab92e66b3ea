version: 1
rows: 4
columns: 4
levels: 4
bits: snake
groups: 1x2
wire:
  format: text
  prefix: "<"
  separator: ","
  suffix: ">\n"
  banner: "READY"
