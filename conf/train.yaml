defaults:
  - command
  - _self_
  - trainer: default
  - objective: null
  - optimizer: null
  - scheduler: null
  - callbacks: none
  - logger: csv
  - data: simulated
  - background: null
  - protocol: time_blocked
  - input: windows
  - search: null  # used only by eegdl.optimize; listed so that model configs can override it
  - model: inceptionv3
  - recipe: default  # after model, or Hydra could not resolve the ${recipe} in its files
  - optional specific/model: ${specific/paper}_${specific/family}
  - optional specific/data: ${specific/paper}_${data}
  - experiment: null
  - benchmark: null
  - cluster: null
  - override hydra/sweeper: grid
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

score_on: probes  # or development, to tune settings without using the probes
same_people: null  # whether equal names in background= or model.init_from are the tested people

hydra:
  sweep:
    dir: multirun/${sweep_name:}
    subdir: ${job_name:}
  help:
    header: |
      Train an EEG biometric system, enroll people, score probes and write a report.

        python -m eegdl.train model=inceptionv3
        python -m eegdl.train model=brainprint data=folder data.root=DIR protocol=cross_session
        python -m eegdl.train -m benchmark=eegmat,muse model=brainprint,envelopenet

      Which model (docs/reference/models.md describes all of them):
        brainprint       a first result, a login or few people; fitted in closed form, with no GPU
        envelopenet      the trained encoder
        pairnet          pooled headsets, or weights for any montage
        encoder          your own network, named by model.network._target_
        logcov_whitened  a fair hand-crafted baseline
        inceptionv3      a paper's system; experiment= applies all of a paper's settings
