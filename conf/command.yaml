# Settings shared by eegdl.train and eegdl.optimize.
defaults:
  - specific/budget: default
  - optional specific/family: other
  - optional specific/paper: none
  - _self_

name: ${hydra:runtime.choices.model}  # the model's name in results
variant: null  # a word that is added to the name, to tell your changed model from the stock one
seed: 0
controls: true  # also score the folds from offsets, mains and the nearest enrolled sample
objective:
  _target_: null  # null is model.loss; choose one with objective=, or name your own
optimizer:
  _target_: null  # null is the model's own; choose one with optimizer=, or name any torch optimizer
scheduler:
  _target_: null  # null is the model's own; choose one with scheduler=, or name any torch scheduler

hydra:
  run:
    dir: outputs/${now:%Y-%m-%d}/${now:%H-%M-%S-%f}_${hydra.runtime.choices.model}
  output_subdir: null  # eegdl writes the resolved config itself, as config.yaml
  job:
    chdir: false
  help:
    template: |
      ${hydra.help.header}
      Choices (group=option):
      ${choices:}

      To see every setting (key.subkey=value) of a command, add --cfg job to it.
      The files in conf/ explain them, and docs/index.md is the manual.
      Hydra's own flags: --hydra-help
