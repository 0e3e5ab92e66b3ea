# The open lab, with a surface of loaded dipoles whose currents couple.
format: gr-irs scene
version: 2
frequency_hz: 5.5e9
transmitter: {position_m: [-1, 0, 3], spread_m: [1.5, 0.6, 1.2]}
receivers:
  - {position_m: [0.5, 0, 3.2], spread_m: [2.5, 0.8, 1.6]}
reflectors:
  - {point_m: [0, -1.4, 0], normal: [0, 1, 0], loss_db: 12}  # the floor
scatter: {count: 16, ratio_db: -12}
dipoles: {loss_db: 0.1}
