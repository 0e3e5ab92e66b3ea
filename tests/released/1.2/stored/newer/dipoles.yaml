format: gr-irs scene
version: 2
frequency_hz: 3.5e9
pitch_m: 0.045
transmitter: {position_m: [-1.5, 0, 2.5]}
receivers:
  - {position_m: [1, -0.2, 3]}
dipoles: {length_m: 0.04, height_m: 0.02, loss_db: 0.3, phase_deg: 80}
