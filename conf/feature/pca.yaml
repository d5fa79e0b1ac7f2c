# @package model.feature
_target_: eegdl.features.PrincipalAxes
n_axes: 2
