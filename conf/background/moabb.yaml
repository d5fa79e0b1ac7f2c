# @package background.moabb
defaults:
  - /data/moabb@_here_
