# SPDX-License-Identifier: GPL-3.0-or-later
id: irs_usrp_gpio_sink
label: Surface USRP GPIO Sink
category: '[IRS]'
flags: [python]

parameters:
- id: surface
  label: Surface
  dtype: raw
  default: surface
- id: radio
  label: Radio
  dtype: string
  default: b2xx
  options: [b2xx, x3xx, n3xx, e320, e31x, x4xx, other]
  option_labels: [B2xx, X3xx, N3xx, E320, E31x, X4xx, Other]
- id: bank
  label: Bank
  dtype: string
  default: ''
  hide: ${ 'none' if bank else 'part' }

inputs:
- domain: message
  id: probe

outputs:
- domain: message
  id: applied
  optional: true
- domain: message
  id: command

asserts:
- ${ len(radio) > 0 }

templates:
  imports: from gnuradio import irs
  make: irs.usrp_gpio_sink(${surface}, ${radio}, ${bank})

documentation: |-
  Drives a surface on a USRP's GPIO pins with timed commands. Connect the output command to the IRS Radio Source's or a USRP Source's, and to no block that stores messages.

  Surface: the ID of a Surface Description with the wire format pins, shift or index. Its pins are bit numbers of the bank, not pin numbers of the connector.
  Radio: sets the number of pins, and of commands that may wait in the radio. A plain B200 has no pins. An X4xx's must be routed, which the IRS Radio Source does.
  Bank: empty takes the radio's usual one.

  probe: a probe, or a vector with one state per element or per group.
  applied: between which moments each probe took effect, or the cause of a failure.

file_format: 1
