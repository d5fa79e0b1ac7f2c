# @package model
# Settings shared by all matchers.
_target_: eegdl.models.Matcher
# frontal (Fp, AF, F), central (FC, FT, C, T, CP, TP) or parieto_occipital (P, PO, O, I)
zone: null  # null is the whole head
normalize: false  # adaptive score normalisation
calibrate: false  # scores as log-likelihood ratios
