# SPDX-License-Identifier: GPL-3.0-or-later
id: irs_steered_source
label: Steered Beam Source
category: '[IRS]'
flags: [python]

parameters:
- id: surface
  label: Surface
  dtype: raw
  default: surface
- id: frequency
  label: Frequency (Hz)
  dtype: real
  default: '5.5e9'
- id: pitch
  label: Pitch (m)
  dtype: raw
  default: None
- id: transmitter
  label: Transmitter
  dtype: raw
  default: (-1, 0, 2)
- id: receiver
  label: Receiver
  dtype: raw
  default: irs.Place(30, 0)
- id: earlier
  label: Earlier Result
  dtype: file_open
  default: ''
  hide: ${ 'none' if earlier else 'part' }
- id: earlier_receiver
  label: Its Receiver
  dtype: raw
  default: None
  hide: ${ 'none' if earlier else 'all' }

inputs:
- domain: message
  id: applied

outputs:
- domain: message
  id: probe

templates:
  imports: from gnuradio import irs
  make: |-
    irs.result_source(irs.steer_codebook(
        irs.geometry_of(${surface}, pitch_m=${pitch}, frequency_hz=${frequency}),
        ${transmitter}, [${receiver}],
        earlier=irs.read_report(${earlier}).result if ${earlier} else None,
        earlier_receiver=${earlier_receiver} if ${earlier} else None)[0])

documentation: |-
  Puts the beam for a transmitter and a receiver on a surface when the flowgraph starts, as `gr_irs steer` and `apply` do. It measures nothing.

  Surface: the ID of a Surface Description or of Surface Panels.
  Pitch: between elements, as one number or (across, down). None takes the description's.
  Transmitter, Receiver: a position (x, y, z) in metres from the surface's centre, or irs.Place(azimuth, elevation) in degrees. As you face the surface, x is to the right, y is up, and z is toward you.
  Earlier Result: a saved run with the transmitter in the same place. What it learned of the board is kept.
  Its Receiver: where that run's receiver stood. None finds it from the run.

  probe: connect it to a sink.
  applied: connect that sink's reports back.

file_format: 1
