defaults:
  - _self_
  - trainer: default
  - logger: csv
  - data: simulated
  - protocol: time_blocked
  - input: windows
  - model: inceptionv3
  - experiment: null
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

name: ${hydra:runtime.choices.model}  # what results call the model
seed: 0

hydra:
  run:
    dir: outputs/${now:%Y-%m-%d}/${now:%H-%M-%S-%f}_${hydra.runtime.choices.model}
  output_subdir: null  # eegdl writes the resolved config itself, as config.yaml
  job:
    chdir: false
  help:
    app_name: python -m eegdl.train
    template: |
      Train an EEG biometric system, enroll people, score probes and write a report.

        python -m eegdl.train model=mcl
        python -m eegdl.train model=inceptionv3 data=eegmmidb data.subjects=1-5 'protocol.folds=[0]'

      == Choices (group=option) ==

      $APP_CONFIG_GROUPS
      == Settings (key.subkey=value) ==

      $CONFIG
      Hydra's own flags: --hydra-help
