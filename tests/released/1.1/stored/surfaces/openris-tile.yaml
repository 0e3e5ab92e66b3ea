# Tile 1 of an OpenRIS, on tcp:HOST:13591. For tile 2 or 3, change the prefix in a copy.
# Follows control/socket-server-tiles.py and datasheet/Readme.md of
# github.com/jimrains/OpenRIS at 7e655aa04568. It has not met the hardware.
version: 2
rows: 16
columns: 16
levels: 2
# An element's two bits are not four phases: each switches one polarisation between two.
# Switched together, they suit antennas of either.
codes: ["00", "11"]
wire:
  format: digits
  prefix: "01"
  separator: " "
  suffix: ""  # the server takes exactly 1025 bytes
  reply: {bytes: "a"}
  refused: {bytes: "b"}  # and then it hangs up
timing:
  settle_s: 0.001
  reply_timeout_s: 0.15  # over Wi-Fi
