# SPDX-License-Identifier: GPL-3.0-or-later
id: irs_gpio_sink
label: Surface GPIO Sink
category: '[IRS]'
flags: [python]

parameters:
- id: surface
  label: Surface
  dtype: raw
  default: surface
- id: chip
  label: Chip
  dtype: string
  default: gpiochip0

inputs:
- domain: message
  id: probe

outputs:
- domain: message
  id: applied
  optional: true

asserts:
- ${ len(chip) > 0 }

templates:
  imports: from gnuradio import irs
  make: irs.gpio_sink(${surface}, ${chip})

documentation: |-
  Drives a surface on the lines of a Linux gpiochip. Their levels are certain only while the flowgraph is open.

  Surface: the ID of a Surface Description with the wire format pins, shift or index. Its pins are line offsets.
  Chip: a name, a path, or a label such as pinctrl-rp1. A label stays the same when the kernel numbers the chips anew.

  probe: a probe, or a vector with one state per element or per group.
  applied: between which moments each probe took effect, or the cause of a failure.

file_format: 1
