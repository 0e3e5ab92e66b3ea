version: 1
rows: 1
columns: 1
levels: 8
wire:
  format: index
  data: [2, 1, 0]
  strobe: 6
  strobe_active: low
