# SPDX-License-Identifier: GPL-3.0-or-later
id: irs_probe_sequencer
label: IRS Probe Sequencer
category: '[IRS]/Beamformer Parts'
flags: [python]

inputs:
- domain: message
  id: plan
- domain: message
  id: pace
- domain: message
  id: start
  optional: true
- domain: message
  id: finish
  optional: true

outputs:
- domain: message
  id: probe
- domain: message
  id: request

templates:
  imports: from gnuradio import irs
  make: irs.probe_sequencer()

documentation: |-
  Sends a run's configurations to a surface, repeats voided ones, and ends by applying the best. A run begins when the flowgraph starts.

  plan: from the Estimator.
  pace: from Probe Sync.
  start: any message begins a new run.
  finish: any message ends probing and applies the best so far.
  probe: for a surface sink or the Channel Simulator.
  request: for the Estimator.

file_format: 1
