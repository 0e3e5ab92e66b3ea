# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_irs_surface_panels
label: Surface Panels
category: '[IRS]'
flags: [show_id, python]

parameters:
- id: panels
  label: Panels
  dtype: raw
  default: '[surface, surface]'

value: ${ irs.SurfaceDescription.side_by_side(panels) }

templates:
  imports: from gnuradio import irs
  var_make: self.${id} = ${id} = irs.SurfaceDescription.side_by_side(${panels})

documentation: |-
  Several boards side by side, as one surface. Use this block's ID wherever that of a Surface Description goes, and drive it with a Surface Port Sink.

  Panels: a list of the IDs of Surface Descriptions, from the left. One may stand in it several times. Each panel's elements follow the last's.

file_format: 1
