# @package background.muse
defaults:
  - /data/muse@_here_
