# @package background.simulated
_target_: eegdl.recordings.Simulated
subjects: 1-8
runs: null
channels: null
interpolate: false
n_sessions: 2
duration: 60  # seconds in a run
seed: 1  # another seed gives other people
