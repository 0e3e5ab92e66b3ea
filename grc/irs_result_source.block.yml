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
- id: more_paths
  label: Further Files
  dtype: raw
  default: '[]'
  hide: ${ 'none' if more_paths else 'part' }
- id: beam
  label: Beam
  dtype: int
  default: '0'
  hide: ${ 'none' if more_paths else 'part' }

inputs:
- domain: message
  id: applied
- domain: message
  id: select
  optional: true
  hide: ${ not more_paths }

outputs:
- domain: message
  id: probe

asserts:
- ${ isinstance(more_paths, (list, tuple)) }
- ${ 0 <= beam <= len(more_paths) }

templates:
  imports: from gnuradio import irs
  make: irs.result_source.for_beams(list(map(${surface}.load, [${path}, *${more_paths}])), ${beam})
  callbacks:
  - select(${beam})

documentation: |-
  Puts a saved result on a surface when the flowgraph starts, as `gr_irs apply` does.

  Surface: the ID of a Surface Description or of Surface Panels.
  Result File: as `gr_irs run --save` writes it. It is beam 0.
  Further Files: a list of more results, such as ["desk.json", "door.json"]. They are beams 1, 2 and so on.
  Beam: the number of the one on the surface. A QT GUI Chooser can change it while the flowgraph runs.

  probe: connect it to a sink.
  applied: connect that sink's reports back.
  select: a beam's number, or a pair of any name and the number.

file_format: 1
