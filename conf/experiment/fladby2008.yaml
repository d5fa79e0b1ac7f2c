# @package _global_
# All pairs of 16 s pieces from one forehead sensor. The thesis's own recordings are not public.
defaults:
  - override /data: eegmmidb
  - override /protocol: all_pairs
  - override /input: windows
  - override /model: band_ratio

data:
  bad_channels: keep
  subjects: 1-12
  runs: 2-4
  channels: [Fp1]
  sfreq: 128
  crop: [4, null]  # section 4 drops each recording's first 4 s
input:
  window: 16.0
