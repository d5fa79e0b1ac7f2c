# No subject labels: the windows of one recording belong together.
_target_: eegdl.objectives.SelfSupervised
scale: ${oc.select:model.scale,16.0}
