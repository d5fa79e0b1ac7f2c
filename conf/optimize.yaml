defaults:
  - command
  - trainer: default
  - logger: csv
  - data: simulated
  - protocol: time_blocked
  - input: windows
  - model: mcl
  - search: elimination
  - experiment: null
  - _self_
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

protocol:
  folds: [0]
  select_on_probes: ${oc.select:paper.select_on_probes,false}

hydra:
  help:
    header: |
      Rank the channels of a matcher, and write a list of the best that data.channels accepts.

        python -m eegdl.optimize model=mcl data=eegmmidb data.subjects=1-20 search.n_channels=8
