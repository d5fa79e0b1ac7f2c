# @package model.scorer
_target_: eegdl.scoring.Cosine
whiten: true  # by the within-person covariance of the background, or else of the enrollment
n_dims: 400  # dimensions that PCA keeps before whitening
ridge: 0.01
weighted: false  # weight windows by their quality, in templates and in longer probes
float32: false  # store and compare templates in single precision
