# @package model.scorer
_target_: eegdl.scoring.Ratio
