# The open lab, with nothing reaching the receiver but through the surface.
format: gr-irs scene
version: 1
frequency_hz: 5.5e9
transmitter: {position_m: [-1, 0, 3], spread_m: [1.5, 0.6, 1.2]}
receivers:
  - {position_m: [0.5, 0, 3.2], spread_m: [2.5, 0.8, 1.6]}
direct: false
reflectors:
  - {point_m: [0, -1.4, 0], normal: [0, 1, 0], loss_db: 12}  # the floor
scatter: {count: 16, ratio_db: -12}
gain_error_db: 0.8
phase_error_deg: 10
