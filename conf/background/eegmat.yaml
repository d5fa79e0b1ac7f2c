# @package background.eegmat
defaults:
  - /data/eegmat@_here_
