# SPDX-License-Identifier: GPL-3.0-or-later
id: irs_beamformer
label: IRS Beamformer (1.0)
category: '[IRS]/Earlier Releases'
flags: [python]

parameters:
- id: rate
  label: Sample Rate
  dtype: real
  default: samp_rate
- id: elements
  label: Elements
  dtype: int
  default: '200'
- id: levels
  label: Levels
  dtype: int
  default: '8'
- id: probes
  label: Probes
  dtype: int
  default: '2000'
- id: method
  label: Method
  dtype: string
  default: pe
  options: [pe, adaptive, fit, csm, rms]
  option_labels: [Phase estimation, Adaptive, Model fit, Conditional sample mean, Random-max sampling]
- id: seed
  label: Seed
  dtype: int
  default: '1'
  hide: part
  category: Search
- id: states
  label: Measured States
  dtype: complex_vector
  default: '[]'
  hide: part
  category: Search
- id: learn_states
  label: Learn States
  dtype: bool
  default: 'False'
  hide: part
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  category: Search
- id: codebook
  label: Codebook
  dtype: file_open
  default: ''
  hide: part
  category: Search
- id: target_loss_db
  label: Target Loss (dB)
  dtype: real
  default: '0'
  hide: part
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
  dtype: real
  default: '0.5e-3'
  hide: part
  category: Timing
- id: guard_s
  label: Guard (s)
  dtype: real
  default: 2e-3
  hide: part
  category: Timing
- id: warmup_s
  label: Warm-up (s)
  dtype: real
  default: '1.0'
  hide: part
  category: Timing

inputs:
- domain: stream
  dtype: complex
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
- ${ probes >= 1 }
- ${ seed >= 0 }
- ${ len(states) in (0, levels) }
- ${ target_loss_db >= 0 }
- ${ interim_every >= 0 }
- ${ method in ('fit', 'adaptive') or not (target_loss_db or learn_states) }
- ${ method != 'adaptive' or not codebook }
- ${ rate > 0 }
- ${ window_s > 0 }
- ${ settle_s >= 0 }
- ${ guard_s >= 0 }
- ${ warmup_s >= 0 }
- ${ abs(tone_hz) <= rate / 2 }
- ${ full_scale >= 0 }

templates:
  imports: from gnuradio import irs
  make: |-
    irs.beamformer(
        irs.SearchSettings(
            ${elements}, ${levels}, ${probes}, ${method}, seed=${seed}, states=${states},
            learn_states=${learn_states}, target_loss_db=${target_loss_db},
            codebook=irs.read_codebook(${codebook}, elements=${elements}, levels=${levels}).configurations if ${codebook} else []),
        irs.Timing(${rate}, window_s=${window_s}, settle_s=${settle_s}, guard_s=${guard_s}, warmup_s=${warmup_s}),
        tone_hz=(${tone_hz}) or None, full_scale=${full_scale}, stop_when_done=${stop_when_done}, interim_every=${interim_every})

documentation: |-
  The beamformer with the defaults of release 1.0, for flowgraphs that were saved with it. New ones use IRS Beamformer.

  Aims a surface: it probes, measures, finds the best configuration and applies it. Give it the received samples, connect probe to a surface sink or the Channel Simulator, and connect that block's applied back.

  Elements, Levels: the surface's size, and the states of each element.
  Probes: how many to measure.
  Method: phase estimation is the published method and needs a direct path. Adaptive needs the fewest probes, and no direct path.
  Seed: picks the random probes.
  Measured States: the complex response of each state. Empty means ideal ones.
  Learn States: let fit or adaptive learn that response from the data.
  Codebook: a file of probes to use in place of random ones.
  Target Loss: fit and adaptive stop once more probes would gain less than this. 0 never stops early.
  Interim Result Every: give the result so far after this many probes. 0 gives none.
  Tone Offset: measure only a tone this far from the centre, so that DC and most noise do not count. 0 measures all power.
  Full Scale: the level at which samples clip, 1 for a USRP. 0 turns the check off.
  Window: the least time for which each probe is measured.
  Settling: the wait after a switch, for the surface and the receiver's filters.
  Guard: at least the shortest time from antenna to host. `gr_irs calibrate` measures it and the settling.
  Warm-up: the wait before the first probe. A simulation has none.
  Stop When Done: end the flowgraph when the run is done or has failed. Choose No with a GUI.

  start: any message begins a new run.
  finish: any message ends probing and applies the best so far.
  interim: any message asks for the result so far.
  measurement: each configuration with its power.
  result: the best configuration, its measured gain and the per-element estimates.
  error: why a run failed.

file_format: 1
