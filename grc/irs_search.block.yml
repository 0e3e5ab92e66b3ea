# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_irs_search
label: IRS Search
category: '[IRS]'
flags: [show_id, python]

parameters:
- id: surface
  label: Surface
  dtype: raw
  default: None
- id: elements
  label: Elements
  dtype: int
  default: '200'
  hide: ${ 'all' if surface else 'none' }
- id: levels
  label: Levels
  dtype: int
  default: '8'
  hide: ${ 'all' if surface else 'none' }
- id: columns
  label: Grid Columns
  dtype: int
  default: '0'
  hide: ${ 'all' if surface else 'none' if columns else 'part' }
- id: method
  label: Method
  dtype: string
  default: adaptive
  options: [adaptive, fit, pe, csm, rms, greedy, beams, mv-csm, race]
  option_labels: [Adaptive, Model fit, Phase estimation, Conditional sample mean, Random-max sampling, Greedy, Beam sweep, Majority vote, Race of stored patterns]
  hide: ${ 'all' if own_method else 'none' }
- id: own_method
  label: Own Method
  dtype: raw
  default: None
  hide: ${ 'none' if own_method else 'part' }
- id: probes
  label: Probes
  dtype: int
  default: '0'
  hide: ${ 'none' if probes else 'part' }
- id: waves
  label: Look For Waves
  dtype: bool
  default: 'True'
  hide: part
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  category: Probing
- id: track
  label: Track
  dtype: bool
  default: 'False'
  hide: ${ 'none' if track else 'part' }
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: duration_s
  label: Duration (s)
  dtype: real
  default: '0'
  hide: ${ 'part' if track else 'all' }
- id: receivers
  label: Receivers
  dtype: int
  default: '1'
  hide: ${ 'none' if receivers > 1 else 'part' }
  category: Objective
- id: bands
  label: Bands
  dtype: int
  default: '1'
  hide: ${ 'none' if bands > 1 else 'part' }
  category: Objective
- id: objective
  label: Objective
  dtype: string
  default: min
  options: [min, sum, rate]
  option_labels: [Weakest power, Sum of powers, Sum rate]
  hide: part
  category: Objective
- id: nulls
  label: Nulls
  dtype: int_vector
  default: '[]'
  hide: ${ 'none' if len(nulls) else 'part' }
  category: Objective
- id: offsets_db
  label: Offsets (dB)
  dtype: real_vector
  default: '[]'
  hide: part
  category: Objective
- id: weights
  label: Weights
  dtype: real_vector
  default: '[]'
  hide: part
  category: Objective
- id: seed
  label: Seed
  dtype: int
  default: '1'
  hide: part
  category: Probing
- id: states
  label: Measured States
  dtype: complex_vector
  default: '[]'
  hide: part
  category: Probing
- id: learn_states
  label: Learn States
  dtype: bool
  default: 'False'
  hide: part
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  category: Probing
- id: codebook
  label: Codebook
  dtype: file_open
  default: ''
  hide: part
  category: Probing
- id: target_loss_db
  label: Target Loss (dB)
  dtype: real
  default: '0'
  hide: part
  category: Probing
- id: lag
  label: Lag
  dtype: raw
  default: None
  hide: part
  category: Probing

# GRC evaluates this at every edit, and not in the flowgraph's folder, so it reads no codebook.
value: |-
  ${ irs.SearchVariable(surface, '', {
      'elements': elements, 'levels': levels, 'columns': columns,
      'method': own_method or method,
      'probes': probes, 'waves': waves, 'track': track, 'duration_s': duration_s if track else 0,
      'receivers': receivers, 'bands': bands, 'objective': objective, 'nulls': nulls,
      'offsets_db': offsets_db, 'weights': weights, 'seed': seed, 'states': states,
      'learn_states': learn_states, 'target_loss_db': target_loss_db, 'lag': lag}) }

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
- ${ method in ('fit', 'adaptive') or not (target_loss_db or learn_states) }
- ${ method != 'adaptive' or not codebook }

# The keys are quoted, since GRC would take a keyword for a variable that this one depends on.
templates:
  imports: from gnuradio import irs
  var_make: |-
    self.${id} = ${id} = irs.SearchVariable(${surface.strip() or None}, ${codebook}, {
        'elements': ${elements}, 'levels': ${levels}, 'columns': ${columns},
        'method': (${own_method.strip() or None}) or ${method},
        'probes': ${probes}, 'waves': ${waves}, 'track': ${track},
        'duration_s': ${duration_s} if ${track} else 0, 'receivers': ${receivers},
        'bands': ${bands}, 'objective': ${objective}, 'nulls': ${nulls},
        'offsets_db': ${offsets_db}, 'weights': ${weights}, 'seed': ${seed}, 'states': ${states},
        'learn_states': ${learn_states}, 'target_loss_db': ${target_loss_db},
        'lag': ${lag.strip() or None}})

documentation: |-
  The settings of a search, said once. Give this block's ID as the Search of the Beamformer, the Channel Simulator, the Log Sink and the View. Other blocks can use ID.elements, ID.levels, ID.columns, ID.probes, ID.receivers and ID.bands.

  Surface: the ID of a Surface Description, which gives the size, the grid, the states and the settling time. With None, give them here.
  Elements, Levels: the surface's size, and the states of each element.
  Grid Columns: the elements lie on a grid, so many to a row. 0 means that their places are unknown.
  Method: adaptive needs the fewest probes, and no direct path. Phase estimation is the published method. With a codebook choose model fit.
  Own Method: a class with ask, tell and best, such as one from a Python Module block, in place of the Method.
  Probes: how many to measure. With 0, adaptive and fit stop by themselves when about 0.5 dB is left to gain.
  Look For Waves: use the grid, which saves most of the probes.
  Seed: picks the random probes.
  Measured States: the complex response of each state. Empty means ideal ones.
  Learn States: let fit or adaptive learn that response from the data.
  Codebook: a file of probes to use in place of random ones.
  Target Loss: fit and adaptive stop once more probes would gain less than this. With 0, they measure all the Probes given.
  Lag: how a link's reports lag, such as irs.Lag(delay=2, weight=0.5). With None it is learned. Samples need none.
  Track: aim, then keep following the channel as it moves.
  Duration: stop tracking after this long. 0 goes on until the Probes are measured or a message comes on finish.
  Receivers, Bands: each probe yields a power for each band of each receiver.
  Objective: what is best for several powers.
  Nulls: receivers to keep power away from, counted from 0.
  Offsets, Weights: for each receiver or each power, what to add to make them comparable, and how much it counts.

file_format: 1
