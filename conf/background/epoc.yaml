# @package background.epoc
defaults:
  - /data/epoc@_here_
