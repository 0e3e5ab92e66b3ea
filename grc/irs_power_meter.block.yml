# SPDX-License-Identifier: GPL-3.0-or-later
id: irs_power_meter
label: IRS Power Meter
category: '[IRS]/Beamformer Parts'
flags: [python]

parameters:
- id: rate
  label: Sample Rate
  dtype: real
  default: samp_rate
- id: length
  label: Samples per Reading
  dtype: int
  default: '64'
- id: tone_hz
  label: Tone Offset (Hz)
  dtype: real
  default: '0'
  hide: ${ 'none' if tone_hz else 'part' }
- id: full_scale
  label: Full Scale
  dtype: real
  default: '0'
  hide: part

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: float

asserts:
- ${ rate > 0 }
- ${ length >= 1 }
- ${ abs(tone_hz) <= rate / 2 }
- ${ full_scale >= 0 }
- ${ tone_hz == 0 or abs(tone_hz) * length >= rate }

templates:
  imports: from gnuradio import irs
  make: irs.power_meter(${rate}, ${length}, (${tone_hz}) or None, ${full_scale})

documentation: |-
  Turns each run of samples into one reading of their mean power. No reading spans lost samples, and the rx_time and rx_rate tags are corrected for the readings.

  Sample Rate: of the input. An rx_rate tag overrides it.
  Samples per Reading: with a tone, at least one of its cycles.
  Tone Offset: measure only a tone this far from the centre, so that DC and most noise do not count. 0 measures all power.
  Full Scale: the level at which samples clip, 1 for a USRP. 0 turns the check off.

file_format: 1
