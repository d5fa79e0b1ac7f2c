defaults:
  - command
  - _self_
  - trainer: default
  - logger: csv
  - data: simulated
  - protocol: time_blocked
  - input: windows
  - search: null  # for eegdl.optimize; here so that models and experiments can name theirs
  - model: inceptionv3
  - experiment: null
  - cluster: null
  - override hydra/sweeper: grid
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

score_on: probes  # or development, which leaves the probes untouched, for tuning

hydra:
  sweep:
    dir: multirun/${sweep_name:}
    subdir: ${job_name:}
  help:
    header: |
      Train an EEG biometric system, enroll people, score probes and write a report.

        python -m eegdl.train model=mcl
        python -m eegdl.train model=inceptionv3 data=eegmmidb data.subjects=1-5 'protocol.folds=[0]'
        python -m eegdl.train -m model=mcl,inceptionv3 seed=0,1,2
