# SPDX-License-Identifier: GPL-3.0-or-later
id: irs_estimator
label: IRS Estimator
category: '[IRS]/Beamformer Parts'
flags: [python]

parameters:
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
- id: probes
  label: Probes
  dtype: int
  default: '2000'
  hide: ${ 'all' if search else 'none' }
- id: method
  label: Method
  dtype: string
  default: pe
  options: [pe, adaptive, fit, csm, rms, greedy, beams, mv-csm, race]
  option_labels: [Phase estimation, Adaptive, Model fit, Conditional sample mean, Random-max sampling, Greedy, Beam sweep, Majority vote, Race of stored patterns]
  hide: ${ 'all' if search else 'none' }
- id: columns
  label: Grid Columns
  dtype: int
  default: '0'
  hide: ${ 'all' if search else 'none' if columns else 'part' }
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

inputs:
- domain: message
  id: measurement
- domain: message
  id: request
  optional: true
- domain: message
  id: interim
  optional: true

outputs:
- domain: message
  id: plan
  optional: true
- domain: message
  id: result
  optional: true

asserts:
- ${ 1 <= elements <= 65536 }
- ${ 2 <= levels <= 256 }
- ${ columns == 0 or (columns > 0 and elements % columns == 0) }
- ${ probes >= 1 }
- ${ seed >= 0 }
- ${ 1 <= receivers <= 64 and 1 <= bands <= 256 }
- ${ all(0 <= null < receivers for null in nulls) }
- ${ method in ('fit', 'adaptive') or not track }
- ${ duration_s >= 0 }
- ${ len(states) in (0, levels) }
- ${ target_loss_db >= 0 }
- ${ interim_every >= 0 }
- ${ method in ('fit', 'adaptive') or not (target_loss_db or learn_states) }
- ${ method != 'adaptive' or not codebook }

templates:
  imports: from gnuradio import irs
  make: |-
    irs.estimator(
    % if str(search).strip() not in ('', 'None'):
        ${search},
    % else:
        irs.SearchSettings(
            ${elements}, ${levels}, ${probes}, ${method}, seed=${seed}, states=${states},
            learn_states=${learn_states}, target_loss_db=${target_loss_db}, columns=${columns}, waves=${waves},
            receivers=${receivers}, bands=${bands}, objective=${objective}, nulls=${nulls}, offsets_db=${offsets_db}, weights=${weights},
            track=${track}, duration_s=${duration_s} if ${track} else 0,
            codebook=irs.read_codebook(${codebook}, elements=${elements}, levels=${levels}).configurations if ${codebook} else []),
    % endif
        ${interim_every})

documentation: |-
  Plans the probes and finds the best configuration.

  Search: the ID of an IRS Search, which holds all but the last of these settings. With None they are set here.
  Elements, Levels: the surface's size, and the states of each element.
  Probes: how many to measure.
  Method: phase estimation is the published method and needs a direct path. Adaptive needs the fewest probes, and no direct path.
  Grid Columns: the elements lie on a grid, so many to a row, over which fit and adaptive look for waves. 0 means that their places are unknown.
  Look For Waves: use the grid, which saves most of the probes.
  Seed: picks the random probes.
  Measured States: the complex response of each state. Empty means ideal ones.
  Learn States: let fit or adaptive learn that response from the data.
  Codebook: a file of probes to use in place of random ones.
  Target Loss: fit and adaptive stop once more probes would gain less than this. 0 never stops early.
  Track: aim, then keep following the channel as it moves.
  Duration: stop tracking after this long. 0 goes on until the Probes are measured or a message comes on finish.
  Receivers, Bands: each probe yields a power for each band of each receiver.
  Objective: what is best for several powers.
  Nulls: receivers to keep power away from, counted from 0.
  Offsets, Weights: for each receiver or each power, what to add to make them comparable, and how much it counts.
  Interim Result Every: give the result so far after this many probes. 0 gives none.

  measurement: from Probe Sync.
  request: from the Probe Sequencer.
  interim: any message asks for the result so far.
  plan: configurations for the Probe Sequencer.
  result: the best configuration, its measured gain and the per-element estimates.

file_format: 1
