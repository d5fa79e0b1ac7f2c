# @package background.folder
defaults:
  - /data/folder@_here_
