# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_irs_surface_description
label: Surface Description
category: '[IRS]'
flags: [show_id, python]

parameters:
- id: description
  label: Name or Path
  dtype: string
  default: open-source-ris
- id: elements
  label: Elements
  dtype: int
  default: '0'
  hide: ${ 'none' if elements else 'part' }
- id: levels
  label: Levels
  dtype: int
  default: '0'
  hide: ${ 'none' if levels else 'part' }
- id: group
  label: Group
  dtype: string
  default: ''
  hide: ${ 'none' if group else 'part' }

value: ${ irs.SurfaceDescription(description, elements, levels, group) }

asserts:
- ${ 0 <= elements <= 65536 }
- ${ levels == 0 or 2 <= levels <= 65536 }

templates:
  imports: from gnuradio import irs
  var_make: self.${id} = ${id} = irs.SurfaceDescription(${description}, ${elements}, ${levels}, ${group})

documentation: |-
  A physical surface, read from a YAML description. Give this block's ID to a sink, and use ID.elements, ID.levels, ID.states and ID.settle_s in the blocks that search.

  Name or Path: open-source-ris, glasgow-3bit, openris-tile, binary-96, teensy-masks, teensy-masks-udp, text, arduino, bridge, shift-register, direct-pins, stored-patterns, or the full path of your own file.
  Elements, Levels: the size of a description that has none, such as text. Otherwise 0. For stored patterns, Levels is their number.
  Group: none, rows, columns, or a block such as 2x4, whose elements are probed as one. Empty keeps the description's groups.

file_format: 1
