# An Arduino with firmware/shift_surface, driving a chain of eight 74HC595.
# The sketch takes any length, so for another surface change only the size here.
version: 1
rows: 8
columns: 8
levels: 2
wire:
  format: framed
  baud: 115200
timing:
  settle_s: 0.0002
  startup_s: 2
