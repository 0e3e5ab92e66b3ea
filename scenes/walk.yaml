# The open lab. After 3 s the receiver walks round a square at 0.5 m/s.
format: gr-irs scene
version: 1
frequency_hz: 5.5e9
transmitter: {position_m: [-1, 0, 3], spread_m: [1.5, 0.6, 1.2]}
receivers:
  - position_m: [-0.5, -0.3, 2.5]
    spread_m: [0.8, 0.2, 0.4]
    repeats: true
    route:
      - {time_s: 3, offset_m: [0, 0, 0]}
      - {time_s: 7, offset_m: [2, 0, 0]}
      - {time_s: 11, offset_m: [2, 0, 2]}
      - {time_s: 15, offset_m: [0, 0, 2]}
      - {time_s: 19, offset_m: [0, 0, 0]}
reflectors:
  - {point_m: [0, -1.4, 0], normal: [0, 1, 0], loss_db: 12}  # the floor
scatter: {count: 16, ratio_db: -12}
gain_error_db: 0.8
phase_error_deg: 10
