# SPDX-License-Identifier: GPL-3.0-or-later
id: irs_radio_source
label: IRS Radio Source
category: '[IRS]'
flags: [python]

parameters:
- id: kind
  label: Kind
  dtype: enum
  default: uhd
  options: [uhd, soapy, zmq, file]
  option_labels: [USRP, SoapySDR, ZeroMQ, File or FIFO]
- id: device
  label: Device
  dtype: string
  default: ''
- id: rate
  label: Sample Rate
  dtype: real
  default: samp_rate
- id: frequency_hz
  label: Frequency (Hz)
  dtype: real
  default: 5.5e9
  hide: ${ 'none' if kind in ('uhd', 'soapy') else 'all' }
- id: gain_db
  label: Gain (dB)
  dtype: raw
  default: None
  hide: ${ 'none' if kind in ('uhd', 'soapy') else 'all' }
- id: antenna
  label: Antenna
  dtype: string
  default: ''
  hide: ${ 'part' if kind in ('uhd', 'soapy') else 'all' }
- id: channels
  label: Channels
  dtype: int_vector
  default: '[0]'
  hide: ${ 'part' if kind in ('uhd', 'soapy') else 'all' }
- id: gpio
  label: Surface On Its Pins
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'part' if kind == 'uhd' else 'all' }
- id: zmq_tags
  label: Sender Passes Tags
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'part' if kind == 'zmq' else 'all' }
- id: clock_source
  label: Clock Source
  dtype: string
  default: ''
  hide: ${ 'part' if kind in ('uhd', 'soapy') else 'all' }
  category: Driver
- id: time_source
  label: Time Source
  dtype: string
  default: ''
  hide: ${ 'part' if kind in ('uhd', 'soapy') else 'all' }
  category: Driver
- id: stream_args
  label: Stream Arguments
  dtype: string
  default: ''
  hide: ${ 'part' if kind in ('uhd', 'soapy') else 'all' }
  category: Driver
- id: lo_offset_hz
  label: Oscillator Offset (Hz)
  dtype: real
  default: '0'
  hide: ${ 'part' if kind == 'uhd' else 'all' }
  category: Driver
- id: tone_hz
  label: Send Tone At (Hz)
  dtype: real
  default: '0'
  hide: ${ 'all' if kind != 'uhd' else 'none' if tone_hz else 'part' }
  category: Transmitter
- id: bands
  label: Send Comb Of Bands
  dtype: int
  default: '1'
  hide: ${ 'part' if kind == 'uhd' else 'all' }
  category: Transmitter
- id: transmit_gain_db
  label: Transmit Gain (dB)
  dtype: raw
  default: None
  hide: ${ 'part' if kind == 'uhd' and (tone_hz or bands > 1) else 'all' }
  category: Transmitter
- id: transmit_antenna
  label: Transmit Antenna
  dtype: string
  default: ''
  hide: ${ 'part' if kind == 'uhd' and (tone_hz or bands > 1) else 'all' }
  category: Transmitter

inputs:
- domain: message
  id: command
  optional: true
  hide: ${ kind != 'uhd' }

outputs:
- domain: stream
  dtype: complex
  multiplicity: ${ len(channels) if kind in ('uhd', 'soapy') else 1 }

asserts:
- ${ rate > 0 }
- ${ len(channels) > 0 }
- ${ bands == 1 or not tone_hz }
- ${ abs(tone_hz) <= rate / 2 }

templates:
  imports: from gnuradio import irs
  make: |-
    irs.radio_source(
        '${kind}:' + ${device}, ${rate},
    % if str(kind) in ('uhd', 'soapy'):
        ${frequency_hz}, gain_db=${gain_db}, antenna=${antenna}, channels=${channels},
        clock_source=${clock_source}, time_source=${time_source}, stream_args=${stream_args},
    % endif
    % if str(kind) == 'uhd':
        lo_offset_hz=${lo_offset_hz}, gpio=${gpio},
        **(dict(transmit=True, tone_hz=(${tone_hz}) or None, bands=${bands}, transmit_gain_db=${transmit_gain_db},
                transmit_antenna=${transmit_antenna}) if ${tone_hz} or ${bands} > 1 else {}),
    % elif str(kind) == 'zmq':
        zmq_tags=${zmq_tags},
    % endif
    )

documentation: |-
  Any receiver, set up for measuring power as `gr_irs run` sets it up: automatic gain is off, a USRP delivers in short packets, and a radio that does not tune or lock as asked stops the flowgraph from starting. It logs what the radio granted. A driver that fails later ends the flowgraph with its own words.

  Device: UHD's or SoapySDR's arguments, such as type=b200 or driver=rtlsdr; the address of a ZeroMQ PUB sink; or a file of complex float32.
  Gain: None takes half the range, or 32 dB on a HackRF.
  Channels: each has an output.
  Surface On Its Pins: checks that the USRP has a GPIO header, and routes the pins of an X4xx.
  Clock Source, Time Source: the references, such as external or gpsdo. Empty leaves them as they are.
  Stream Arguments: KEY=VALUE,... for the driver's stream. The error for a wrong key lists the driver's own.
  Oscillator Offset: moves a USRP's oscillator, and with it the DC spike, off the centre.
  Send Tone At: send a tone this far from the centre, from the same USRP. Give the beamformer the same offset. 0 sends nothing. Samples from while the transmitter had run dry come out as NaN, so that their probes are repeated.
  Send Comb Of Bands: in its place, send a tone in each of so many bands. 1 sends none.

  command: from a Surface USRP GPIO Sink.

file_format: 1
