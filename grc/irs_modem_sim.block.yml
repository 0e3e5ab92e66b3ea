# SPDX-License-Identifier: GPL-3.0-or-later
id: irs_modem_sim
label: IRS Modem Simulator
category: '[IRS]'
flags: [python]

parameters:
- id: rate
  label: Sample Rate
  dtype: real
  default: samp_rate
- id: period_s
  label: Period (s)
  dtype: real
  default: '0.1'
- id: delay_s
  label: Delay (s)
  dtype: real
  default: '0'
- id: weight
  label: Weight
  dtype: real
  default: '1'
- id: markers
  label: Markers
  dtype: real
  default: '0'
- id: noise_dbm
  label: Noise (dBm)
  dtype: real
  default: '-90'
  hide: part
- id: seed
  label: Seed
  dtype: int
  default: '1'
  hide: part

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: message
  id: report

asserts:
- ${ rate * period_s >= 20 }
- ${ delay_s >= 0 }
- ${ 0 < weight <= 1 }
- ${ 0 <= markers <= 1 }
- ${ seed >= 0 }

templates:
  imports: from gnuradio import irs
  make: |-
    irs.modem_sim(${rate}, irs.ModemSettings(
        period_s=${period_s}, delay_s=${delay_s}, weight=${weight}, markers=${markers},
        noise_dbm=${noise_dbm}), ${seed})

documentation: |-
  Plays a modem: it reports the level of its samples in whole dBm, as rsrp_dbm in a dictionary. Its clock is the sample count, so put a Throttle before the Channel Simulator.

  Period: a report is the mean, in dB, over this long.
  Delay: from the end of that time to the report.
  Weight: the share that the newest period has in a report. The rest is the report before.
  Markers: the share of reports that say 0 dBm for "no reading".
  Noise: what it reports for a power of 1, which is the Channel Simulator's noise.
  Seed: picks the reports that are markers.

file_format: 1
