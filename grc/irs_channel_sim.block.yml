# SPDX-License-Identifier: GPL-3.0-or-later
id: irs_channel_sim
label: IRS Channel Simulator
category: '[IRS]'
flags: [python]

parameters:
- id: rate
  label: Sample Rate
  dtype: real
  default: samp_rate
- id: search
  label: Search
  dtype: raw
  default: None
- id: elements
  label: Elements
  dtype: int
  default: '200'
  hide: ${ 'all' if search else 'none' }
- id: levels
  label: Levels
  dtype: int
  default: '8'
  hide: ${ 'all' if search else 'none' }
- id: seed
  label: Seed
  dtype: int
  default: '1'
- id: scene
  label: Scene
  dtype: file_open
  default: ''
  hide: ${ 'none' if scene else 'part' }
- id: channel
  label: Channel
  dtype: file_open
  default: ''
  hide: ${ 'none' if channel else 'part' }
- id: channel_noise
  label: Channel's Noise Power
  dtype: real
  default: '0'
  hide: ${ 'none' if channel else 'all' }
- id: columns
  label: Columns
  dtype: int
  default: '0'
  hide: ${ 'part' if scene and not (search and search.columns) else 'all' }
- id: place_m
  label: Receiver's Place (m)
  dtype: real_vector
  default: '[]'
  hide: ${ 'part' if scene else 'all' }
- id: receivers
  label: Receivers
  dtype: int
  default: '1'
  hide: ${ 'all' if search else 'none' if receivers > 1 else 'part' }
- id: bands
  label: Bands
  dtype: int
  default: '1'
  hide: ${ 'all' if search else 'none' if bands > 1 else 'part' }
- id: bandwidth_hz
  label: Bandwidth (Hz)
  dtype: real
  default: '0'
  hide: ${ 'part' if (search.bands if search else bands) > 1 and scene else 'all' }
- id: delay_s
  label: Switching Delay (s)
  dtype: real
  default: '0'
  hide: part
- id: settle_s
  label: Settling (s)
  dtype: real
  default: '0'
  hide: part
- id: noise_power
  label: Noise Power
  dtype: real
  default: '1'
  hide: ${ 'all' if channel else 'part' }
- id: states
  label: True States
  dtype: complex_vector
  default: '[]'
  hide: part
- id: coefficients
  label: Coefficients
  dtype: complex_vector
  default: '[]'
  hide: part
- id: packet_share
  label: Packets' Share
  dtype: real
  default: '0'
  hide: ${ 'none' if packet_share else 'part' }
  category: Traffic
- id: preamble
  label: Preamble
  dtype: file_open
  default: ''
  hide: ${ 'part' if packet_share else 'all' }
  category: Traffic
- id: neighbour_share
  label: Neighbour's Share
  dtype: real
  default: '0'
  hide: ${ 'none' if neighbour_share else 'part' }
  category: Traffic
- id: idle_s
  label: Idle Time (s)
  dtype: real
  default: '0'
  hide: part
  category: Traffic
- id: direct
  label: Direct Path
  dtype: bool
  default: 'True'
  hide: part
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  category: Scenario
- id: frequency_hz
  label: Frequency (Hz)
  dtype: real
  default: 3e9
  hide: part
  category: Scenario
- id: transmitter_m
  label: Transmitter (m)
  dtype: real_vector
  default: '[50, -100, 20]'
  hide: part
  category: Scenario
- id: surface_m
  label: Surface (m)
  dtype: real_vector
  default: '[-10, -10, 0]'
  hide: part
  category: Scenario
- id: receiver_m
  label: Receiver (m)
  dtype: real_vector
  default: '[0, 0, 0]'
  hide: part
  category: Scenario
- id: direct_exponent
  label: Direct Loss Exponent
  dtype: real
  default: '4'
  hide: part
  category: Scenario
- id: hop_exponent
  label: Hop Loss Exponent
  dtype: real
  default: '2'
  hide: part
  category: Scenario
- id: transmit_dbm
  label: Transmit Power (dBm)
  dtype: real
  default: '30'
  hide: part
  category: Scenario
- id: noise_dbm
  label: Noise (dBm)
  dtype: real
  default: '-90'
  hide: part
  category: Scenario

inputs:
- domain: stream
  dtype: complex
- domain: message
  id: probe

outputs:
- domain: stream
  dtype: complex
  multiplicity: ${ search.receivers if search else receivers }
- domain: message
  id: applied

asserts:
- ${ 1 <= elements <= 65536 }
- ${ 2 <= levels <= 256 }
- ${ rate > 0 }
- ${ seed >= 0 }
- ${ not channel or (channel_noise > 0 and not scene and not len(coefficients)) }
- ${ 0 <= packet_share <= 1 and 0 <= neighbour_share <= 1 and idle_s >= 0 }
- ${ min(delay_s, settle_s, noise_power) >= 0 }
- ${ len(states) in (0, search.levels if search else levels) }
- ${ len(coefficients) in (0, (search.elements + 1) * search.receivers * search.bands if search else (elements + 1) * receivers * bands) }
- ${ 1 <= receivers <= 64 }
- ${ 1 <= bands <= 256 }
- ${ columns == 0 or (columns > 0 and (search.elements if search else elements) % columns == 0) }
- ${ len(place_m) in (0, 3) }
- ${ frequency_hz > 0 }
- ${ len(transmitter_m) == len(surface_m) == len(receiver_m) == 3 }

templates:
  imports: from gnuradio import irs
  make: |-
    <%
        shared = str(search).strip() not in ('', 'None')
        def taken(name, own):
            return f'{search}.{name}' if shared else own
    %>\
    irs.channel_sim(
        ${taken('elements', elements)}, ${taken('levels', levels)}, ${rate}, seed=${seed}, coefficients=${coefficients}, states=${states},
        channel=${channel} or None, noise_power=${channel_noise} if ${channel} else ${noise_power},
        delay_s=${delay_s}, settle_s=${settle_s},
        receivers=${taken('receivers', receivers)}, bands=${taken('bands', bands)}, bandwidth_hz=${bandwidth_hz},
        packet_share=${packet_share}, neighbour_share=${neighbour_share}, idle_s=${idle_s},
        preamble=irs.read_preamble(${preamble}) if ${preamble} and ${packet_share} else [],
        scenario=irs.Scenario(
            frequency_hz=${frequency_hz}, transmitter_m=${transmitter_m}, surface_m=${surface_m}, receiver_m=${receiver_m},
            direct_exponent=${direct_exponent}, hop_exponent=${hop_exponent},
            transmit_dbm=${transmit_dbm}, noise_dbm=${noise_dbm}, direct=${direct}),
        scene=irs.Scene(${scene}) if ${scene} else None, columns=${f'{search}.columns or ' if shared else ''}${columns})
    if len(${place_m}):
        self.${id}.move_receiver(${place_m})
  callbacks:
  - move_receiver(${place_m})

documentation: |-
  A simulated surface, channel and receiver: the input is transmitted and the output received. To go live, replace it with a radio source and a surface sink.

  Search: the ID of the Beamformer's IRS Search, which gives the size, the grid, the receivers and the bands. With None they are set here, and a run whose size or levels differ fails with the cause.
  Elements, Levels: the surface's size, and the states of each element.
  Seed: picks the fading and the noise.
  Scene: a room in place of the scenario: open, blocked, cluttered, coupled, walk, fading, or a scene file.
  Channel: your own in its place, as a .npy, .npz or .mat array by trial, receiver, band and path, the direct path first. The first trial is played.
  Channel's Noise Power: in the unit of that array's squared magnitude. For path gains, it is the noise power over the transmit power.
  Columns: of the surface's grid in the scene. 0 takes the squarest.
  Receiver's Place: [x, y, z] in place of the scene's own. It follows a slider.
  Receivers: each has an output and a channel of its own.
  Bands, Bandwidth: each band has a channel of its own too; in a scene they span the bandwidth, or with 0 the sample rate. Transmit irs.band_comb(bands).
  Switching Delay: from a command to the switch.
  Settling: from the switch until the field has reached its new value. The Beamformer's settling must cover it.
  Noise Power: per sample. The scenario's channel is scaled for a noise power of 1.
  True States: the complex response of each state. Empty means ideal ones.
  Coefficients: the direct path, then one path per element, in place of the scenario.
  Packets' Share: above 0, the input is sent in packets of 1 to 4 ms at random moments, for this share of the time.
  Preamble: a file of complex float32 samples with which each of those begins.
  Neighbour's Share: the same for another link, which is twice as strong and has a channel of its own.
  Idle Time: the link runs this long before the first probe. Give 0.25 s if the input comes in packets, so that the Beamformer notices them in time.
  Scenario: places, path loss and powers, with Rayleigh fading. An input of power 1 stands for the transmit power.

  probe: configurations to set. During a run, no samples flow while none is waiting.
  applied: when each took effect.

file_format: 1
