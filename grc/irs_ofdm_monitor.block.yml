# SPDX-License-Identifier: GPL-3.0-or-later
id: irs_ofdm_monitor
label: IRS OFDM Link Monitor
category: '[IRS]'
flags: [python]

parameters:
- id: period
  label: Packet Period (samples)
  dtype: int
  default: '2000'

inputs:
- domain: stream
  dtype: complex
- domain: message
  id: packets
- domain: message
  id: applied
- domain: message
  id: result

outputs:
- domain: message
  id: before
  optional: true
- domain: message
  id: after
  optional: true
- domain: message
  id: text
  optional: true

asserts:
- ${ period >= 560 }

templates:
  imports: from gnuradio.irs import ofdm as irs_ofdm
  make: irs_ofdm.link_monitor(${period})

documentation: |-
  Shows what aiming does to a link that sends irs_ofdm.numbered_packets() with GNU Radio's OFDM Transmitter, in QPSK on its default carriers. The input is the received samples. The constellation allows for one path and no carrier offset.

  Packet Period: from the start of one packet to the next.

  packets: what the OFDM Receiver got, as PDUs.
  applied: from the surface's sink. The first probe ends the time before aiming.
  result: from the Beamformer. It begins the time after.
  before, after: the equalised symbols of a packet, for a Constellation Sink.
  text: the error rate of the last 100 packets before and after, for a Message Edit Box.

file_format: 1
