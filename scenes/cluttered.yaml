# A furnished room: walls and objects carry more than the line of sight.
format: gr-irs scene
version: 1
frequency_hz: 5.5e9
transmitter: {position_m: [-1, 0, 3], spread_m: [1.5, 0.6, 1.2]}
receivers:
  - {position_m: [0.5, 0, 3.2], spread_m: [2.5, 0.8, 1.6]}
reflectors:
  - {point_m: [0, -1.4, 0], normal: [0, 1, 0], loss_db: 12}  # the floor
  - {point_m: [-4, 0, 0], normal: [1, 0, 0], loss_db: 7}
  - {point_m: [0, 0, 8], normal: [0, 0, 1], loss_db: 7}
scatter: {count: 40, ratio_db: 0}
gain_error_db: 0.8
phase_error_deg: 10
