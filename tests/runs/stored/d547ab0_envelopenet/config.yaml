trainer:
  max_epochs: 1
  _target_: eegdl.training.trainer.Training
  max_steps: -1
  limit_train_batches: 2
  accelerator: auto
  devices: 1
  precision: auto
  deterministic: warn
name: envelopenet
seed: 0
controls: true
score_on: probes
logger:
  _target_: eegdl.reports.tracking.CSV
  name: logs
data:
  _target_: eegdl.recordings.Simulated
  subjects: 1-8
  exclude: null
  runs:
  - 1
  - 2
  channels:
  - C3
  - C4
  sfreq: 64
  crop: null
  n_sessions: 1
  duration: 12
  drift: 1.0
  seed: 0
  offset: keep
  highpass: null
  notch: null
  reference: null
protocol:
  _target_: eegdl.protocols.UnseenSubjects
  enroll_runs: null
  probe_runs: null
  enroll_sessions: null
  probe_sessions: null
  background_runs: null
  test_subjects: null
  n_folds: 4
  folds:
  - 0
  development: 0.2
  refit: true
  target_fmr: 0.01
  lengths: []
  seed: 0
  background_subjects: null
  select_on_probes: false
  session_counts:
  - 1
  - 2
  - 4
  - 8
  skip_incomplete: false
input:
  _target_: eegdl.datamodules.Windows
  window: 1
  overlap: 0.0
  lowpass: null
  batch_size: 8
  cache_dir: null
  num_workers: null
model:
  _target_: eegdl.models.Embedder
  scaling: whiten
  crop: true
  new_identities: true
  min_batches: 100
  hold_out: false
  loss: supcon
  margin: 0.2
  scale: 16.0
  per_person: 2
  lr: 0.01
  weight_decay: 0.01
  normalize: true
  cohort_share: 0.2
  calibrate: false
  confirm: false
  augment:
    _target_: eegdl.networks.augmentation.Augmentation
    gain: 0.05
    shift: 0.0
    noise: 0.0
    drop: 0.0
    blink: 0.0
    muscle: 0.3
  scorer:
    _target_: eegdl.scoring.Cosine
    whiten: false
    n_dims: 400
    ridge: 0.01
    weighted: true
    float32: true
  encoder:
    _target_: eegdl.networks.envelopenet.EnvelopeNet
    n_filters: 8
    width: 4
    n_blocks: 1
    n_dims: 8
    covariances: true
