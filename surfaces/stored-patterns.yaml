# An example to copy: a board that holds 64 patterns and shows the one whose index is on six
# pins when the strobe pulses. It is one element whose states are the patterns, so it is
# searched by race. Pins are gpiochip line offsets, or bits of a USRP's bank.
version: 1
rows: 1
columns: 1
levels: 64
wire:
  format: index
  data: [5, 4, 3, 2, 1, 0]  # most significant first
  strobe: 6
timing:
  settle_s: 0.0001
  step_s: 0.000001
