# A surface whose Teensy stores its masks, on a serial port. Load them first with that
# project's tools; they are lost at power-off. For a book of 22, give 22 levels (--levels 22).
# Follows firmware/ris_controller/protocol.cpp of
# github.com/tmosman/near-field-ris-controller at 2f26c82cd5a6. It has not met the hardware.
version: 2
patterns: 730
wire:
  format: text
  baud: 921600
  prefix: "APPLY "
  accepted: "OK APPLY_QUEUED"
  reply: {starts: "OK APPLIED ", echo: true}
  refused: "ERR"
  query: "PING"
  answer: "PONG"
timing:
  settle_s: 0.001
  reply_timeout_s: 0.1  # shifting takes 25 to 50 ms
