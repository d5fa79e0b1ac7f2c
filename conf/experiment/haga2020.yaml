# @package _global_
# Ten users enroll with 24 windows of 2 s. They and ten intruders each probe with ten windows
# from another run.
# The thesis used two other data sets, and enrolled and logged in on different blocks of trials.
defaults:
  - override /data: eegmmidb
  - override /protocol: intruders
  - override /input: windows
  - override /model: ocsvm_dwt
  - override /specific/paper: haga2020

data:
  bad_channels: keep
  subjects: 1-20
protocol:
  enroll_runs: [3]
  probe_runs: [4]
  enroll_windows: 24
  probe_windows: 10
  n_folds: 10
trainer:
  max_epochs: 20  # the thesis does not say
# The thesis's values on its 64-channel data: tables 5.1, 5.2 and 5.6.
thesis:
  common_False:
    c: 125.0
    dwt: {nu: 0.063, gamma: 0.061}
    pca: {nu: 0.158, gamma: 0.133}
    emd: {nu: 0.091, gamma: 0.192}
  common_True:
    c: 6.0
    dwt: {nu: 0.076, gamma: 0.267}
    pca: {nu: 0.534, gamma: 0.121}
    emd: {nu: 0.154, gamma: 0.287}
