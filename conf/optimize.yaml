defaults:
  - command
  - trainer: default
  - objective: null
  - optimizer: null
  - scheduler: null
  - callbacks: none
  - logger: csv
  - data: simulated
  - protocol: time_blocked
  - input: windows
  - search: elimination
  - optional specific/search: ${protocol}
  - optional specific/elimination: ${search}_${protocol}
  - model: mcl
  - recipe: default  # after model, or Hydra could not resolve the ${recipe} in its files
  - optional specific/model: ${specific/paper}_${specific/family}
  - optional specific/protocol: ${specific/paper}
  - experiment: null
  - _self_
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

protocol:
  folds: [0]

hydra:
  help:
    header: |
      Search for good channels, and write a list of them that data.channels accepts.

        python -m eegdl.optimize model=mcl data=eegmmidb data.subjects=1-20 search.n_channels=8
        python -m eegdl.optimize model=ocsvm_dwt protocol=intruders search.max_channels=4
