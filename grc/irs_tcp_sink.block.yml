# SPDX-License-Identifier: GPL-3.0-or-later
id: irs_tcp_sink
label: Surface TCP Sink
category: '[IRS]'
flags: [python]

parameters:
- id: surface
  label: Surface
  dtype: raw
  default: surface
- id: host
  label: Host
  dtype: string
  default: 127.0.0.1
- id: port
  label: Port
  dtype: int
  default: '5000'

inputs:
- domain: message
  id: probe

outputs:
- domain: message
  id: applied
  optional: true

asserts:
- ${ len(host) > 0 }
- ${ 1 <= port <= 65535 }

templates:
  imports: from gnuradio import irs
  make: irs.tcp_sink(${surface}, ${host}, ${port})

documentation: |-
  Drives a surface as a TCP client.

  Surface: the ID of a Surface Description whose wire format is sent as bytes: text, hex, digits, bytes or framed.
  Host, Port: where the surface's controller listens.

  probe: a probe, or a vector with one state per element or per group.
  applied: between which moments each probe took effect, or the cause of a failure.

file_format: 1
