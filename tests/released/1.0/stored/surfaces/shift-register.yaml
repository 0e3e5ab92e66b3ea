# An example to copy: four chains of 32 bits with one clock and one latch. Each chain drives
# two rows of two-bit elements. Pins are gpiochip line offsets, or bits of a USRP's bank.
version: 1
rows: 8
columns: 8
levels: 4
wire:
  format: shift
  data: [0, 1, 2, 3]
  clock: 4
  latch: 5
timing:
  settle_s: 0.0001
  step_s: 0.000001
