# @package model.scorer
_target_: eegdl.scoring.Minkowski
p: 2
