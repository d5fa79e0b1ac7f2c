# @package background.eegmmidb
defaults:
  - /data/eegmmidb@_here_
