# SPDX-License-Identifier: GPL-3.0-or-later
# A flowgraph that leaves a parameter out takes its default from the block's definition, so
# irs_beamformer keeps the defaults of release 1.0, and today's are here.
id: irs_beamformer2
label: IRS Beamformer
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
- id: surface
  label: Surface
  dtype: raw
  default: None
  hide: ${ 'all' if search else 'none' }
- id: elements
  label: Elements
  dtype: int
  default: '200'
  hide: ${ 'all' if search else 'all' if surface else 'none' }
- id: levels
  label: Levels
  dtype: int
  default: '8'
  hide: ${ 'all' if search else 'all' if surface else 'none' }
- id: columns
  label: Grid Columns
  dtype: int
  default: '0'
  hide: ${ 'all' if search else 'all' if surface else 'none' if columns else 'part' }
- id: method
  label: Method
  dtype: string
  default: adaptive
  options: [adaptive, fit, pe, csm, rms, greedy, beams, mv-csm, race]
  option_labels: [Adaptive, Model fit, Phase estimation, Conditional sample mean, Random-max sampling, Greedy, Beam sweep, Majority vote, Race of stored patterns]
  hide: ${ 'all' if search else 'none' }
- id: probes
  label: Probes
  dtype: int
  default: '0'
  hide: ${ 'all' if search else 'none' if probes else 'part' }
- id: waves
  label: Look For Waves
  dtype: bool
  default: 'True'
  hide: ${ 'all' if search else 'part' }
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  category: Search
- id: track
  label: Track
  dtype: bool
  default: 'False'
  hide: ${ 'all' if search else 'none' if track else 'part' }
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: duration_s
  label: Duration (s)
  dtype: real
  default: '0'
  hide: ${ 'all' if search else 'part' if track else 'all' }
- id: receivers
  label: Receivers
  dtype: int
  default: '1'
  hide: ${ 'all' if search else 'none' if receivers > 1 else 'part' }
  category: Objective
- id: bands
  label: Bands
  dtype: int
  default: '1'
  hide: ${ 'all' if search else 'none' if bands > 1 else 'part' }
  category: Objective
- id: objective
  label: Objective
  dtype: string
  default: min
  options: [min, sum, rate]
  option_labels: [Weakest power, Sum of powers, Sum rate]
  hide: ${ 'all' if search else 'part' }
  category: Objective
- id: nulls
  label: Nulls
  dtype: int_vector
  default: '[]'
  hide: ${ 'all' if search else 'none' if len(nulls) else 'part' }
  category: Objective
- id: offsets_db
  label: Offsets (dB)
  dtype: real_vector
  default: '[]'
  hide: ${ 'all' if search else 'part' }
  category: Objective
- id: weights
  label: Weights
  dtype: real_vector
  default: '[]'
  hide: ${ 'all' if search else 'part' }
  category: Objective
- id: seed
  label: Seed
  dtype: int
  default: '1'
  hide: ${ 'all' if search else 'part' }
  category: Search
- id: states
  label: Measured States
  dtype: complex_vector
  default: '[]'
  hide: ${ 'all' if search else 'part' }
  category: Search
- id: learn_states
  label: Learn States
  dtype: bool
  default: 'False'
  hide: ${ 'all' if search else 'part' }
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  category: Search
- id: codebook
  label: Codebook
  dtype: file_open
  default: ''
  hide: ${ 'all' if search else 'part' }
  category: Search
- id: target_loss_db
  label: Target Loss (dB)
  dtype: real
  default: '0'
  hide: ${ 'all' if search else 'part' }
  category: Search
- id: interim_every
  label: Interim Result Every
  dtype: int
  default: '0'
  hide: part
  category: Search
- id: tone_hz
  label: Tone Offset (Hz)
  dtype: real
  default: '0'
  hide: ${ 'none' if tone_hz else 'part' }
- id: tone_search_hz
  label: Tone Search (Hz)
  dtype: real
  default: 100e3
  hide: ${ 'part' if tone_hz else 'all' }
- id: preamble
  label: Preamble
  dtype: file_open
  default: ''
  hide: ${ 'none' if preamble else 'part' }
  category: Packets
- id: packet_tag
  label: Packet Tag
  dtype: string
  default: ''
  hide: ${ 'none' if packet_tag else 'part' }
  category: Packets
- id: save_path
  label: Save Result To
  dtype: file_save
  default: ''
  hide: ${ 'none' if save_path else 'part' }
- id: record_path
  label: Record Timing To
  dtype: file_save
  default: ''
  hide: ${ 'none' if record_path else 'part' }
- id: overwrite
  label: Overwrite Them
  dtype: bool
  default: 'False'
  hide: ${ 'part' if save_path or record_path else 'all' }
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: full_scale
  label: Full Scale
  dtype: real
  default: '0'
  hide: part
- id: stop_when_done
  label: Stop When Done
  dtype: bool
  default: 'True'
  hide: part
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: window_s
  label: Window (s)
  dtype: real
  default: 2e-3
  hide: part
  category: Timing
- id: settle_s
  label: Settling (s)
  dtype: raw
  default: None
  hide: part
  category: Timing
- id: guard_s
  label: Guard (s)
  dtype: real
  default: 2e-3
  hide: part
  category: Timing
- id: self_timing
  label: Self-Timing
  dtype: enum
  default: None
  options: ['None', 'True', 'False']
  option_labels: [Unless a Guard is given, 'Yes', 'No']
  hide: part
  category: Timing
- id: warmup_s
  label: Warm-up (s)
  dtype: raw
  default: None
  hide: part
  category: Timing

inputs:
- domain: stream
  dtype: complex
  multiplicity: ${ search.receivers if search else receivers }
- domain: message
  id: start
  optional: true
- domain: message
  id: finish
  optional: true
- domain: message
  id: interim
  optional: true
- domain: message
  id: applied

outputs:
- domain: message
  id: measurement
  optional: true
- domain: message
  id: result
  optional: true
- domain: message
  id: error
  optional: true
- domain: message
  id: probe

asserts:
- ${ 1 <= elements <= 65536 }
- ${ 2 <= levels <= 256 }
- ${ columns == 0 or (columns > 0 and elements % columns == 0) or bool(surface) }
- ${ probes >= 0 }
- ${ seed >= 0 }
- ${ 1 <= receivers <= 64 and 1 <= bands <= 256 }
- ${ all(0 <= null < receivers for null in nulls) }
- ${ method in ('fit', 'adaptive') or not track }
- ${ duration_s >= 0 }
- ${ len(states) in (0, surface.levels if surface else levels) }
- ${ target_loss_db >= 0 }
- ${ interim_every >= 0 }
- ${ method in ('fit', 'adaptive') or not (target_loss_db or learn_states) }
- ${ method != 'adaptive' or not codebook }
- ${ rate > 0 }
- ${ window_s > 0 }
- ${ settle_s is None or settle_s >= 0 }
- ${ guard_s >= 0 }
- ${ warmup_s is None or warmup_s >= 0 }
- ${ abs(tone_hz) <= rate / 2 }
- ${ full_scale >= 0 and tone_search_hz >= 0 }
- ${ (search.bands if search else bands) == 1 or not tone_hz }
- ${ bool(tone_hz) + bool(preamble) + bool(packet_tag) <= 1 }

templates:
  imports: from gnuradio import irs
  make: |-
    <%
        shared = str(search).strip() not in ('', 'None')
        described = str(surface).strip() not in ('', 'None')
        size = [f'({surface}).{name}' if described else given
                for name, given in (('elements', elements), ('levels', levels))]
        book = [f'0 if ({surface}).stores_patterns else {count}' if described else count
                for count in size]
        settling = (settle_s if str(settle_s).strip() not in ('', 'None') else
                    f'irs.default_settle_s({search}.surface, {rate}) if {search}.surface else 0.5e-3' if shared else
                    f'irs.default_settle_s({surface}, {rate})' if described else '0.5e-3')
        warming = (warmup_s if str(warmup_s).strip() not in ('', 'None') else
                   f'irs.default_warmup_s({rate})')
    %>\
    irs.beamformer(
    % if shared:
        ${search},
    % else:
        irs.with_defaults(irs.SearchSettings(
            ${size[0]}, ${size[1]}, ${probes}, ${method}, seed=${seed}, states=${states},
            learn_states=${learn_states}, target_loss_db=${target_loss_db}, columns=${0 if described else columns}, waves=${waves},
            receivers=${receivers}, bands=${bands}, objective=${objective}, nulls=${nulls}, offsets_db=${offsets_db}, weights=${weights},
            track=${track}, duration_s=${duration_s} if ${track} else 0,
            codebook=irs.read_codebook(${codebook}, elements=${book[0]}, levels=${book[1]}).configurations if ${codebook} else []),
            ${surface if described else None}),
    % endif
        irs.Timing(${rate}, window_s=${window_s}, settle_s=${settling}, guard_s=${guard_s}, warmup_s=${warming},
                   self_timing=${self_timing}),
        tone_hz=(${tone_hz}) or None, full_scale=${full_scale}, stop_when_done=${stop_when_done}, interim_every=${interim_every},
        tone_search_hz=${tone_search_hz}, save_path=${save_path}, overwrite=${overwrite}, record_path=${record_path},
        preamble=irs.read_preamble(${preamble}) if ${preamble} else [], packet_tag=${packet_tag})

documentation: |-
  Aims a surface: it probes, measures, finds the best configuration and applies it. Give it the samples of each receiver, connect probe to a surface sink or the Channel Simulator, and connect that block's applied back.

  Search: the ID of an IRS Search, which holds the surface's size, the method and the objective. With None they are set here, and that block's help explains them.
  Interim Result Every: give the result so far after this many probes. 0 gives none.
  Tone Offset: measure only a tone this far from the centre, so that DC and most noise do not count. 0 measures all power.
  Tone Search: look for the tone up to this far from there, and follow it. 0 does not look. A cheap radio needs irs.default_tone_search_hz(frequency).
  Record Timing To: save the first run's readings and their timing, for a bug report or `gr_irs replay`.
  Preamble: a file of the complex float32 samples with which our packets begin. Only those packets count, and not a neighbour's. Without it, bursts are noticed and all count.
  Packet Tag: or the key of the stream tags that mark ours. True and False open and close a gate, as a Burst Tagger's do; an integer is a length in samples; with any other value a packet lasts as long as its power.
  Save Result To: a file for `gr_irs apply` and `plot`. Later runs go to the next free name.
  Full Scale: the level at which samples clip, 1 for a USRP. 0 turns the check off.
  Window: the least time for which each probe is measured.
  Settling: the wait after a switch, for the surface and the receiver's filters. None takes that of the search's Surface, plus 50 samples.
  Guard: at its default, the radio's delay is measured during the run. Any other value says that the delay is at most this.
  Self-Timing: Yes measures the delay whatever the Guard, and No always relies on the Guard.
  Warm-up: the wait before the first probe. None takes 0.25 to 1 s, by the rate. A simulation has none.
  Stop When Done: end the flowgraph when the run is done or has failed. Choose No with a GUI.

  start: any message begins a new run.
  finish: any message ends probing and applies the best so far.
  interim: any message asks for the result so far.
  measurement: each configuration with its power.
  result: the best configuration, its measured gain and the per-element estimates.
  error: why a run failed.

file_format: 1
