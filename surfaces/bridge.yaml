# For a program of your own, on exec:PROGRAM; see examples/boards/bridge.py. It gets a line of
# states, and prints "ok" once they are on the surface, or "error" and the cause.
# The caller gives the number of elements and levels.
version: 2
wire:
  format: text
  reply: "ok"
  refused: "error"
timing:
  settle_s: 0.0002
  reply_timeout_s: 0.5
