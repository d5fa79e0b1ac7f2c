# Encoders train without whitening, crops and new identities. A model's own values take precedence.
scaling: standardize
crop: false
new_identities: false
min_batches: 1
hold_out: true
loss: aam
per_person: 4
lr: 3e-3
augment: {shift: 2.0, noise: 0.5, drop: 0.005, blink: 0.1}
