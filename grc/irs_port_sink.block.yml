# SPDX-License-Identifier: GPL-3.0-or-later
id: irs_port_sink
label: Surface Port Sink
category: '[IRS]'
flags: [python]

parameters:
- id: surface
  label: Surface
  dtype: raw
  default: surface
- id: ports
  label: Ports
  dtype: raw
  default: "['/dev/ttyUSB0']"

inputs:
- domain: message
  id: probe

outputs:
- domain: message
  id: applied
  optional: true

asserts:
- ${ len(ports) > 0 }

templates:
  imports: from gnuradio import irs
  make: irs.port_sink(${surface}, ${ports})

documentation: |-
  Drives a surface, or several panels at once, over any port but a USRP's pins.

  Surface: the ID of a Surface Description or of Surface Panels.
  Ports: a list with one for each panel, from the left. Each is the path of a serial port, 'tcp:HOST:PORT', 'udp:HOST:PORT', 'exec:PROGRAM' or a gpiochip. 'exec:' starts that program.

  probe: a probe, or a vector with one state per element or per group.
  applied: between which moments each probe took effect on all panels, or the cause of a failure.

file_format: 1
