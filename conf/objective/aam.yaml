# Additive angular margin, with a learnt centre for each training subject.
_target_: eegdl.objectives.AAM
margin: ${oc.select:model.margin,0.2}  # radians
scale: ${oc.select:model.scale,16.0}
