# SPDX-License-Identifier: GPL-3.0-or-later
id: irs_log_sink
label: Log Sink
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
  default: search
- id: if_exists
  label: If it exists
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
  label: Grid rows
  dtype: int
  default: '0'
  hide: part
- id: columns
  label: Grid columns
  dtype: int
  default: '0'
  hide: part
- id: note
  label: Note
  dtype: string
  hide: part

inputs:
- domain: message
  id: measurement

asserts:
- ${ len(path) > 0 }
- ${ frequency_hz >= 0 }
- ${ rows >= 0 and columns >= 0 and (rows == 0) == (columns == 0) }

templates:
  imports: from gnuradio import irs
  make: |-
    irs.log_sink(${path}, ${search}, if_exists='${if_exists}', frequency_hz=${frequency_hz},
        rows=${rows}, columns=${columns}, note=${note})

documentation: |-
  Appends each probe's measurement to a CSV file as it comes. pandas, MATLAB,
  `gr_irs estimate` and `gr_irs plot` open the file as it is.

  File: holds one run. Later runs go to the next free name, such as log-2.csv.
  Search: the settings that the estimator or beamformer was given.
  If it exists: what to do at the start with a file that already holds something.
  Frequency, Grid rows, Grid columns, Note: only recorded; 0 means unknown.

  measurement: from Probe Sync or Beamformer.

  A write that fails, as on a full disk, is logged once and does not stop the flowgraph.

file_format: 1
