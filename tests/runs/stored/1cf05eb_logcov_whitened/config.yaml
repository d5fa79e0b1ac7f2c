name: logcov_whitened
seed: 0
score_on: probes
trainer:
  _target_: eegdl.training.trainer.Training
  max_epochs: 3
  max_steps: -1
  limit_train_batches: 12
  accelerator: auto
  devices: 1
  precision: auto
  deterministic: warn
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
  _target_: eegdl.models.Matcher
  zone: null
  normalize: true
  calibrate: false
  scorer:
    _target_: eegdl.scoring.Cosine
    whiten: true
    n_dims: 400
    ridge: 0.01
    weighted: false
    float32: false
  feature:
    _target_: eegdl.features.LogCovariance
    bands:
    - - 1
      - 8
    - - 8
      - 13
    - - 13
      - 30
    - - 30
      - 50
    shrinkage: 0.001
