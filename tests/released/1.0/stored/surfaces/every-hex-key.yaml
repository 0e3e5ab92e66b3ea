version: 1
rows: 2
columns: 3
states:
  - {phase_deg: 0}
  - {phase_deg: 80, gain_db: -2.5}
  - {phase_deg: 175, amplitude: 0.6}
codes: ["00", "01", "11"]
bits: [6, 4, [0, 3], [1, 2], 10, 12]
length: 15
groups: [[0, 3], [1], [2, 4, 5]]
wire:
  format: hex
  baud: 57600
  prefix: "SET "
  suffix: "\r\n"
  reply: "OK"
  query: "ID?"
  answer: "board"
timing:
  settle_s: 0.002
  margin_s: 0.001
  reply_timeout_s: 0.1
  startup_s: 0.5
  acts_early: true
