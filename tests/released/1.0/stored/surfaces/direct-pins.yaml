# An example to copy: eight one-bit elements, each on a pin of its own.
# Pins are gpiochip line offsets, or bits of a USRP's bank.
version: 1
rows: 1
columns: 8
levels: 2
wire:
  format: pins
  data: [0, 1, 2, 3, 4, 5, 6, 7]
timing:
  settle_s: 0.0001
