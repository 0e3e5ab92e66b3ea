# SPDX-License-Identifier: GPL-3.0-or-later
id: irs_log_sink
label: IRS Log Sink
category: '[IRS]'
flags: [python]

parameters:
- id: path
  label: File
  dtype: file_save
  default: log.csv
- id: search
  label: Search
  dtype: raw
  default: None
- id: surface
  label: Surface
  dtype: raw
  default: None
  hide: ${ 'all' if search else 'part' }
- id: elements
  label: Elements
  dtype: int
  default: '200'
  hide: ${ 'all' if search else 'none' }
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
- id: method
  label: Method
  dtype: string
  default: pe
  options: [pe, adaptive, fit, csm, rms, greedy, beams, mv-csm, race]
  option_labels: [Phase estimation, Adaptive, Model fit, Conditional sample mean, Random-max sampling, Greedy, Beam sweep, Majority vote, Race of stored patterns]
  hide: ${ 'all' if search else 'none' }
- id: seed
  label: Seed
  dtype: int
  default: '1'
  hide: ${ 'all' if search else 'part' }
- id: states
  label: Measured States
  dtype: complex_vector
  default: '[]'
  hide: ${ 'all' if search else 'part' }
- id: learn_states
  label: Learn States
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'all' if search else 'part' }
- id: receivers
  label: Receivers
  dtype: int
  default: '1'
  hide: ${ 'all' if search else 'part' }
- id: bands
  label: Bands
  dtype: int
  default: '1'
  hide: ${ 'all' if search else 'part' }
- id: objective
  label: Objective
  dtype: string
  default: min
  hide: ${ 'all' if search else 'part' }
- id: nulls
  label: Nulls
  dtype: int_vector
  default: '[]'
  hide: ${ 'all' if search else 'part' }
- id: offsets_db
  label: Offsets (dB)
  dtype: real_vector
  default: '[]'
  hide: ${ 'all' if search else 'part' }
- id: weights
  label: Weights
  dtype: real_vector
  default: '[]'
  hide: ${ 'all' if search else 'part' }
- id: track
  label: Track
  dtype: bool
  default: 'False'
  hide: ${ 'all' if search else 'none' if track else 'part' }
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: if_exists
  label: If It Exists
  dtype: enum
  default: refuse
  options: [refuse, overwrite]
  option_labels: [Stop with an error, Overwrite]
- id: frequency_hz
  label: Frequency (Hz)
  dtype: real
  default: '0'
  hide: part
- id: rows
  label: Grid Rows
  dtype: int
  default: '0'
  hide: ${ 'all' if search else 'part' }
- id: columns
  label: Grid Columns
  dtype: int
  default: '0'
  hide: ${ 'all' if search else 'part' }
- id: note
  label: Note
  dtype: string
  hide: part

inputs:
- domain: message
  id: measurement

asserts:
- ${ len(path) > 0 }
- ${ 1 <= elements <= 65536 }
- ${ 2 <= levels <= 256 }
- ${ probes >= 0 }
- ${ seed >= 0 }
- ${ len(states) in (0, levels) }
- ${ frequency_hz >= 0 }
- ${ rows == columns == 0 or (rows > 0 and rows * columns == elements) }

templates:
  imports: from gnuradio import irs
  make: |-
    <%
        described = str(surface).strip() not in ('', 'None')
        size = [f'({surface}).{name}' if described else given
                for name, given in (('elements', elements), ('levels', levels))]
    %>\
    irs.log_sink(
        ${path},
    % if str(search).strip() not in ('', 'None'):
        ${search},
    % else:
        irs.with_defaults(irs.SearchSettings(
            ${size[0]}, ${size[1]}, ${probes}, ${method}, seed=${seed}, states=${states},
            learn_states=${learn_states}, receivers=${receivers}, bands=${bands}, objective=${objective},
            nulls=${nulls}, offsets_db=${offsets_db}, weights=${weights}, track=${track}),
            ${surface if described else None}),
        rows=${rows}, columns=${columns},
    % endif
        if_exists='${if_exists}', frequency_hz=${frequency_hz}, note=${note})

documentation: |-
  Appends each probe's measurement to a CSV file as it comes. pandas, MATLAB,
  `gr_irs estimate` and `gr_irs plot` open the file as it is.

  File: holds one run. Later runs go to the next free name, such as log-2.csv.
  Search: the ID of the Beamformer's IRS Search. The log records its settings, so that `gr_irs estimate` gives the same result.
  Surface to Track: with no Search, as in the Beamformer. If the method, size or levels differ from the Beamformer's, the log takes those, with a warning.
  If It Exists: what to do at the start with a file that already holds something.
  Grid Rows, Grid Columns: with no Surface, the grid across which `gr_irs estimate` looks for waves. 0 means unknown.
  Frequency, Note: only recorded.

  measurement: from Probe Sync or Beamformer.

  A write that fails, as on a full disk, is logged once and does not stop the flowgraph.

file_format: 1
