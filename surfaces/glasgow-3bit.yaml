# The University of Glasgow's 3-bit surface, on tcp:HOST:8888 (irsserver) or 8080 (IRSconfig).
# Follows PiRS/3BIT/MATLAB/irsserver.cpp and PiRS/3BIT/PiSide/IRSconfig.cpp of
# github.com/jimrains/IRSTestbedUofG at 3070789ce5f2. It has not met the hardware.
# IRSconfig accepts one client in its life: restart it before each gr_irs command.
version: 2
rows: 4  # as PiRS/3BIT/RxSide/colrestrials drives them
columns: 48
levels: 8
# The three bits are diodes, not a binary phase, and the source lists no phases.
states: unknown
wire:
  format: digits
  suffix: ""
  reply: {bytes: "a"}
  greeting: {bytes: "a"}  # once from irsserver, twice from IRSconfig
timing:
  settle_s: 0.005  # what the lab's own scripts wait
  reply_timeout_s: 0.15  # over Wi-Fi
