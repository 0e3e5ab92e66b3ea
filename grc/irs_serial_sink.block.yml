# SPDX-License-Identifier: GPL-3.0-or-later
id: irs_serial_sink
label: Surface Serial Sink
category: '[IRS]'
flags: [python]

parameters:
- id: surface
  label: Surface
  dtype: raw
  default: surface
- id: port
  label: Port
  dtype: string
  default: /dev/ttyUSB0
- id: baud
  label: Baud Rate
  dtype: int
  default: '0'
  hide: ${ 'none' if baud else 'part' }

inputs:
- domain: message
  id: probe

outputs:
- domain: message
  id: applied
  optional: true

asserts:
- ${ len(port) > 0 }
- ${ baud == 0 or 50 <= baud <= 20000000 }

templates:
  imports: from gnuradio import irs
  make: irs.serial_sink(${surface}, ${port}, ${baud})

documentation: |-
  Drives a surface over a serial port, at 8N1 with no flow control.

  Surface: the ID of a Surface Description whose wire format is sent as bytes: text, hex, digits, bytes or framed.
  Port: a path. Those in /dev/serial/by-id stay the same when the cable is plugged in again.
  Baud Rate: 0 takes the description's.

  probe: a probe, or a vector with one state per element or per group.
  applied: between which moments each probe took effect, or the cause of a failure.

file_format: 1
