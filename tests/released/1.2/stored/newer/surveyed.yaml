# text, as `gr_irs survey` found it from 400 probes.
version: 1
wire:
  format: text
  baud: 115200
timing:
  settle_s: 0.0002
  margin_s: 0.003
  startup_s: 2
levels: 2
rows: 6
columns: 6
