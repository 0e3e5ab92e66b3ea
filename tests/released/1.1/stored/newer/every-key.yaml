format: gr-irs scene
version: 1
frequency_hz: 3.5e9
pitch_m: 0.035
transmit_dbm: 20
noise_dbm: -85
transmitter: {position_m: [-1.5, 0, 2.5]}
receivers:
  - position_m: [1, -0.2, 3]
    spread_m: [0.5, 0, 0.5]
    repeats: true
    route:
      - {time_s: 1, offset_m: [0, 0, 0]}
      - {time_s: 6, offset_m: [2, 0, 0]}
direct: true
direct_loss_db: 30
reflectors:
  - {point_m: [0, -1.2, 0], normal: [0, 1, 0], loss_db: 10}
scatter: {count: 20, ratio_db: -10, room_m: [6, 3, 5], speed_m_per_s: 0.01}
gain_error_db: 0.5
phase_error_deg: 5
