# Supervised contrastive loss.
_target_: eegdl.objectives.SupCon
scale: ${oc.select:model.scale,16.0}
