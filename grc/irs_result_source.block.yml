# SPDX-License-Identifier: GPL-3.0-or-later
id: irs_result_source
label: Saved Result Source
category: '[IRS]'
flags: [python]

parameters:
- id: surface
  label: Surface
  dtype: raw
  default: surface
- id: path
  label: Result File
  dtype: file_open
  default: beam.json

inputs:
- domain: message
  id: applied

outputs:
- domain: message
  id: probe

templates:
  imports: from gnuradio import irs
  make: irs.result_source(${surface}.load(${path}))

documentation: |-
  Puts a saved result on a surface when the flowgraph starts, as `gr_irs apply` does.

  Surface: the ID of a Surface Description or of Surface Panels.
  Result File: as `gr_irs run --save` writes it.

  probe: connect it to a sink.
  applied: connect that sink's reports back.

file_format: 1
