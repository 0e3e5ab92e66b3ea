# The board of teensy-masks behind that project's server, on udp:HOST:5005. Nothing comes back,
# so a lost datagram goes unnoticed: prefer teensy-masks.
# Follows server/fast_control.py of
# github.com/tmosman/near-field-ris-controller at 2f26c82cd5a6. It has not met the hardware.
version: 2
patterns: 730
length: 16
wire:
  format: bytes
  prefix: "RI"
timing:
  settle_s: 0.001
  margin_s: 0.06  # shifting takes 25 to 50 ms
