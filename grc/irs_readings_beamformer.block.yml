# SPDX-License-Identifier: GPL-3.0-or-later
id: irs_readings_beamformer
label: IRS Beamformer (Reports)
category: '[IRS]'
flags: [python]

parameters:
- id: search
  label: Search
  dtype: raw
  default: search
- id: sources
  label: Sources
  dtype: raw
  default: '[]'
- id: fields
  label: Fields
  dtype: raw
  default: '[]'
- id: unit
  label: Unit
  dtype: enum
  default: "''"
  options: ["''", "'linear'", "'db'", "'dbm'"]
  option_labels: [From the name, Linear, dB, dBm]
  hide: part
- id: interim_every
  label: Interim Result Every
  dtype: int
  default: '0'
  hide: part
- id: save_path
  label: Save Result To
  dtype: file_save
  default: ''
  hide: ${ 'none' if save_path else 'part' }
- id: overwrite
  label: Overwrite It
  dtype: bool
  default: 'False'
  hide: ${ 'part' if save_path else 'all' }
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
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
  default: '0.02'
  hide: part
  category: Timing
- id: settle_s
  label: Settling (s)
  dtype: raw
  default: None
  hide: part
  category: Timing
- id: silence_s
  label: Silence (s)
  dtype: real
  default: '10'
  hide: part
  category: Timing

inputs:
- domain: message
  id: report
  multiplicity: ${ search.receivers if search and not sources else 1 }
  optional: true
  hide: ${ bool(sources) }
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
- ${ search.bands == 1 }
- ${ interim_every >= 0 }
- ${ window_s >= 0 and silence_s >= 0.1 }
- ${ settle_s is None or settle_s >= 0 }

templates:
  imports: from gnuradio import irs
  make: |-
    <%
        settling = (settle_s if str(settle_s).strip() not in ('', 'None') else
                    f'{search}.surface.settle_s if {search}.surface else 0')
    %>\
    irs.readings_beamformer(
        ${search},
        irs.ReadingsSettings(${sources}, ${fields}, unit=${unit}, window_s=${window_s},
                             settle_s=${settling}, silence_s=${silence_s}),
        stop_when_done=${stop_when_done}, interim_every=${interim_every},
        save_path=${save_path}, overwrite=${overwrite})

documentation: |-
  Aims a surface from the reports of a working link, such as a modem's RSRP or the SNR of each packet that your own receiver decodes. Connect probe to a surface sink or the Channel Simulator, and connect that block's applied back.

  Search: the ID of an IRS Search.
  Sources: a list with one for each receiver. Each gives a report a line, as a number or JSON: the path of a FIFO, a growing file or a serial port, 'exec:PROGRAM' or 'udp:HOST:PORT'. 'exec:' starts that program. With [], reports come as messages.
  Fields: the key of the power in a report, such as ['rsrp_dbm']; a dot goes into an object. Give one for all sources, or one for each receiver. With [], a report holds just one number.
  Unit: of the reports, where the field's name does not give it.
  Interim Result Every: give the result so far after this many probes. 0 gives none.
  Save Result To: a file for `gr_irs apply` and `plot`. Later runs go to the next free name.
  Stop When Done: end this block and the sink when the run is done or has failed. Blocks that send it reports run on.
  Window: the least time for which each probe is measured. Of several reports the median counts.
  Settling: the wait after a switch. None takes that of the search's Surface.
  Silence: the run fails after this long without a report.

  report: a number, or a dictionary or PDU that holds the field.
  start, finish, interim, measurement, result, error: as those of the IRS Beamformer.

file_format: 1
