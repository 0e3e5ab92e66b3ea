# SPDX-License-Identifier: GPL-3.0-or-later
id: irs_probe_sync
label: IRS Probe Sync
category: '[IRS]/Beamformer Parts'
flags: [python]

parameters:
- id: rate
  label: Sample Rate
  dtype: real
  default: samp_rate
- id: length
  label: Samples per Reading
  dtype: int
  default: '64'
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
  dtype: real
  default: '1.0'
  hide: part
  category: Timing

inputs:
- domain: stream
  dtype: float
- domain: message
  id: applied

outputs:
- domain: message
  id: measurement
- domain: message
  id: pace
- domain: message
  id: error
  optional: true

asserts:
- ${ rate > 0 }
- ${ window_s > 0 }
- ${ settle_s >= 0 }
- ${ guard_s >= 0 }
- ${ warmup_s >= 0 }
- ${ length >= 1 }

templates:
  imports: from gnuradio import irs
  make: |-
    irs.probe_sync(
        irs.Timing(${rate}, window_s=${window_s}, settle_s=${settle_s}, guard_s=${guard_s}, warmup_s=${warmup_s},
                   self_timing=${self_timing}),
        ${length}, ${stop_when_done})

documentation: |-
  Pairs the Power Meter's readings with probes. A reading counts only if the surface certainly held the probe while its samples were captured; any other probe is void and is repeated.

  Sample Rate, Samples per Reading: as in the Power Meter.
  Window: the least time for which each probe is measured.
  Settling: the wait after a switch, for the surface and the receiver's filters.
  Guard: at its default, the radio's delay is measured during the run. Any other value says that the delay is at most this.
  Self-Timing: Yes measures the delay whatever the Guard, and No always relies on the Guard.
  Warm-up: the wait before the first probe. A simulation has none.
  Stop When Done: end the flowgraph when the run is done or has failed. Choose No with a GUI.

  applied: from a surface sink or the Channel Simulator.
  measurement: each configuration with its power, for the Estimator.
  pace: for the Probe Sequencer.
  error: why a run failed.

file_format: 1
