# A metasurface of 96 one-bit cells behind an Arduino Leonardo, on a serial port.
# Follows Arduino_leonardo_code_send_config.ino and metasurface_control.py of
# github.com/remi-blandin/metasurface_control at 5c1c51ada655. It has not met the hardware.
# For its Uno sketch, leave out prefix, refused and filler in a copy, and set startup_s: 2.
version: 2
rows: 8
columns: 12
levels: 2
bits: [ 1,  0,  3,  2,  5,  4,  7,  6,  9,  8, 11, 10,
       16, 17, 12, 15, 14, 13, 19, 18, 23, 20, 21, 22,
       25, 24, 27, 26, 29, 28, 31, 30, 33, 32, 35, 34,
       40, 41, 36, 39, 38, 37, 43, 42, 47, 44, 45, 46,
       49, 48, 51, 50, 53, 52, 55, 54, 57, 56, 59, 58,
       64, 65, 60, 63, 62, 61, 67, 66, 71, 68, 69, 70,
       73, 72, 75, 74, 77, 76, 79, 78, 81, 80, 83, 82,
       88, 89, 84, 87, 86, 85, 91, 90, 95, 92, 93, 94]
wire:
  format: bytes
  baud: 1000000
  prefix: [0x01, 0x01]  # play once; one configuration follows
  reply: {bytes: [0x06]}
  refused: {bytes: [0x15]}
  filler: [0xff]  # a count above 128 is refused
timing:
  settle_s: 0.0005  # it replies just before it shifts
  acts_early: true  # native USB ignores the baud rate
