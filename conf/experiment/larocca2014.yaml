# @package _global_
# Six 10 s epochs of one resting run (1: eyes open, 2: eyes closed), leaving one out.
defaults:
  - override /data: eegmmidb
  - override /protocol: segment_cv
  - override /input: windows
  - override /model: coh_fusion

data:
  bad_channels: keep
  subjects: 1-108
  runs: [1]
  sfreq: 100
  # The paper shows its 56 channels only in a figure. These lack AF7, AF8, AFz, FT7, FT8, T9, T10, Iz.
  channels: [
    Fp1, Fpz, Fp2, AF3, AF4, F7, F5, F3, F1, Fz, F2, F4, F6, F8,
    FC5, FC3, FC1, FCz, FC2, FC4, FC6, T7, C5, C3, C1, Cz, C2, C4, C6, T8,
    TP7, CP5, CP3, CP1, CPz, CP2, CP4, CP6, TP8,
    P7, P5, P3, P1, Pz, P2, P4, P6, P8, PO7, PO3, POz, PO4, PO8, O1, Oz, O2]
input:
  window: 10.0
protocol:
  select_on_probes: true  # true is a leak; false uses nested selection
