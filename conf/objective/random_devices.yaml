# For an encoder that takes any montage: a prototypical loss on made-up devices.
_target_: eegdl.objectives.RandomDevices
sizes: [2, 3, 4, 9]  # channels of each device in a step
scale: 12.0
