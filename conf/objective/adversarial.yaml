# supcon, and a reversed gradient that hides the session or the run.
_target_: eegdl.objectives.Adversarial
against: auto  # session or run; auto is the session if there are several
weight: 0.3  # of the reversed gradient
scale: ${oc.select:model.scale,16.0}
