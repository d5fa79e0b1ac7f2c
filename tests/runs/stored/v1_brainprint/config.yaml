name: brainprint
seed: 0
score_on: probes
trainer:
  _target_: eegdl.evaluation.training.Training
  max_epochs: 1
  max_steps: -1
  limit_train_batches: 2
  accelerator: auto
  devices: 1
  precision: auto
  deterministic: warn
logger:
  _target_: eegdl.tracking.CSV
  name: logs
data:
  _target_: eegdl.recordings.Simulated
  subjects: 1-7
  runs:
  - 1
  channels:
  - C3
  - O1
  sfreq: null
  n_sessions: 2
  duration: 12
  drift: 1.0
  seed: 0
protocol:
  _target_: eegdl.protocols.UnseenSubjects
  enroll_runs: null
  probe_runs: null
  enroll_sessions: null
  probe_sessions: null
  background_runs: null
  test_subjects: 1-2
  n_folds: 4
  folds: null
  development: 0.2
  target_fmr: 0.01
  lengths:
  - 2
  - 4
  - 10
  - 30
  seed: 0
  background_subjects: null
  select_on_probes: false
input:
  _target_: eegdl.datamodules.Windows
  window: 2.0
  overlap: 0.0
  lowpass: null
  batch_size: 64
  cache_dir: null
model:
  _target_: eegdl.models.Embedder
  loss: supcon
  margin: 0.2
  scale: 32.0
  per_person: 4
  lr: 0.002
  weight_decay: 0.01
  normalize: true
  calibrate: false
  augment:
    _target_: eegdl.networks.augmentation.Augmentation
    gain: 0.05
    shift: 2.0
    noise: 0.0
    drop: 0.0
    blink: 0.0
    muscle: 0.3
  scorer:
    _target_: eegdl.scoring.Cosine
    whiten: false
    n_dims: 400
    ridge: 0.01
  encoder:
    _target_: eegdl.networks.brainprint.Brainprint
    top: 80.0
    n_dims: 12
    state_weight: 2.0
