version: 1
rows: 2
columns: 4
bits: reversed
wire:
  format: shift
  data: [0, 1]
  clock: 4
  latch: 5
  clock_active: low
  latch_active: low
