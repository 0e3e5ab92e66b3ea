version: 1
rows: 3
columns: 4
bits: columns
groups: rows
wire:
  format: framed
  reply: false
