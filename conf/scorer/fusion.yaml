# @package model.scorer
_target_: eegdl.scoring.GreedyFusion
ridge: 1e-3
