trainer:
  max_epochs: 3
  _target_: eegdl.training.trainer.Training
  max_steps: -1
  limit_train_batches: 12
  accelerator: auto
  devices: 1
  precision: auto
  deterministic: warn
name: ocsvm_pca
seed: 0
controls: true
score_on: probes
logger:
  _target_: eegdl.reports.tracking.CSV
  name: logs
data:
  _target_: eegdl.recordings.Simulated
  subjects: 1-3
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
  _target_: eegdl.protocols.CrossRun
  enroll_runs: null
  probe_runs: null
  folds: null
  gap: 2.0
  development: 0.1
  background_subjects: null
  select_on_probes: false
  lengths: []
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
  normalize: false
  calibrate: false
  feature:
    _target_: eegdl.features.PrincipalAxes
    n_axes: 2
  scorer:
    _target_: eegdl.scoring.OneClass
    common: false
    threshold: own
    detector:
      _target_: eegdl.scoring.OneClassSVM
      nu: 0.1
      gamma: 0.1
      standardize: true
      c: 6.0
