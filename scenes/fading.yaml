# Rich scatter that stirs slowly, so that the elements' paths fade.
format: gr-irs scene
version: 1
frequency_hz: 5.5e9
transmit_dbm: -5
transmitter: {position_m: [-1, 0, 3], spread_m: [1.5, 0.6, 1.2]}
receivers:
  - {position_m: [0.5, 0, 3.2], spread_m: [2.5, 0.8, 1.6]}
scatter: {count: 100, ratio_db: 10, speed_m_per_s: 0.0005}
gain_error_db: 0.8
phase_error_deg: 10
