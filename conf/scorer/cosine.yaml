# @package model.scorer
_target_: eegdl.scoring.Cosine
whiten: true  # by the within-person covariance of the background, or else of the enrolled
n_dims: 400  # that PCA keeps first
ridge: 0.01
