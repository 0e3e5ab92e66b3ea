# SPDX-License-Identifier: GPL-3.0-or-later
id: irs_calibrator
label: IRS Calibrator
category: '[IRS]'
flags: [python]

parameters:
- id: rate
  label: Sample Rate
  dtype: real
  default: samp_rate
- id: elements
  label: Elements
  dtype: int
  default: surface.elements
- id: levels
  label: Levels
  dtype: int
  default: surface.levels
- id: tone_hz
  label: Tone Offset (Hz)
  dtype: real
  default: '0'
  hide: ${ 'none' if tone_hz else 'part' }
- id: tone_search_hz
  label: Tone Search (Hz)
  dtype: real
  default: 100e3
  hide: ${ 'part' if tone_hz else 'all' }
- id: switches
  label: Switches
  dtype: int
  default: '40'
- id: hold_s
  label: Hold (s)
  dtype: real
  default: '0.06'

inputs:
- domain: stream
  dtype: complex
- domain: message
  id: applied

outputs:
- domain: message
  id: probe

asserts:
- ${ rate > 0 }
- ${ 1 <= elements <= 65536 }
- ${ 2 <= levels <= 256 }
- ${ abs(tone_hz) <= rate / 2 }
- ${ 8 <= switches <= 10000 }
- ${ 0.005 <= hold_s <= 60 }

templates:
  imports: from gnuradio import irs
  make: irs.calibrator(${elements}, ${levels}, ${rate}, tone_hz=(${tone_hz}) or None, switches=${switches}, hold_s=${hold_s}, tone_search_hz=${tone_search_hz})

documentation: |-
  Measures a bench's delay and settling, as `gr_irs calibrate` does. Put it in the beamformer's place. It switches between a strong and a weak configuration, logs the settling time and guard that suit the bench, and ends the flowgraph. status().calibration then holds every figure.

  Tone Offset: measure only a tone this far from the centre. 0 measures all power.
  Tone Search: look for the tone up to this far from there. 0 does not look.
  Switches: how many to make.
  Hold: the time between them. It must be over twice the longest delay.

file_format: 1
