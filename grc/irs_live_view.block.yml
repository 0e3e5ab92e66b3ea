# SPDX-License-Identifier: GPL-3.0-or-later
id: irs_live_view
label: QT GUI IRS View
category: '[IRS]'
flags: [python]

parameters:
- id: search
  label: Search
  dtype: raw
  default: None
- id: levels
  label: Levels
  dtype: int
  default: '8'
  hide: ${ 'all' if search else 'none' }
- id: probes
  label: Probes
  dtype: int
  default: '2000'
  hide: ${ 'all' if search else 'none' }
- id: columns
  label: Grid Columns
  dtype: int
  default: '0'
  hide: ${ 'all' if search else 'part' }
- id: bands
  label: Bands
  dtype: int
  default: '1'
  hide: ${ 'all' if search else 'part' }
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  default: ''
  hide: part

inputs:
- domain: message
  id: measurement
- domain: message
  id: result
- domain: message
  id: error
  optional: true

outputs:
- domain: message
  id: start
  optional: true

asserts:
- ${ 2 <= levels <= 256 }
- ${ probes >= 0 }
- ${ columns >= 0 }
- ${ bands >= 1 }

templates:
  imports: from gnuradio.irs import gui as irs_gui
  make: |-
    <% win = 'self.%s.widget' % id %>\
    % if str(search).strip() not in ('', 'None'):
    irs_gui.live_view(${search}.levels, 0 if ${search}.target_loss_db or ${search}.track else ${search}.probes,
                      ${search}.columns, ${search}.bands)
    % else:
    irs_gui.live_view(${levels}, ${probes}, ${columns}, ${bands})
    % endif
    ${gui_hint() % win}

documentation: |-
  Shows a run as it goes: each receiver's power, the surface as a grid, the timing's lock, progress, gain and tracking, and a button to probe again. Set the Beamformer's Stop When Done to No, and its Interim Result Every to watch the beam form.

  Search: the ID of the Beamformer's IRS Search.
  Levels, Probes, Bands: with no Search, as in the Beamformer. With 0 probes, the axis grows with the run.
  Grid Columns: 0 makes the grid as square as the elements allow.

  measurement, result, error: from the Beamformer.
  start: to the Beamformer, when the button is pressed.

file_format: 1
