# @package model.scorer
_target_: eegdl.scoring.Mahalanobis
# Use shrunk if features outnumber windows: within then ignores directions in which nobody varied.
covariance: total  # or within, shrunk
variance: 1.0  # fraction of the variance that PCA keeps
source: enroll  # or background, with protocol.background_subjects
