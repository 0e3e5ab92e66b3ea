# One line of state indices per configuration, such as "0 3 1 2", never answered.
# The caller gives the number of elements and levels.
version: 1
wire:
  format: text
  baud: 115200
timing:
  settle_s: 0.0002
  margin_s: 0.003
  # Opening the port resets an Arduino, and a board that never answers cannot say when it is back.
  startup_s: 2
