name: multichannel_autoencoder
seed: 0
score_on: probes
trainer:
  _target_: eegdl.training.trainer.Training
  max_epochs: 1
  max_steps: -1
  limit_train_batches: 2
  accelerator: auto
  devices: 1
  precision: auto
  deterministic: warn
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
    _target_: eegdl.features.Waveform
    band: null
  scorer:
    _target_: eegdl.scoring.OneClass
    common: false
    threshold: own
    detector:
      _target_: eegdl.models.Autoencoder
      architecture: multichannel
      masked: true
      error: profile
      c: 6.0
      n_latent: 16
      epochs: 1
      batch_size: 16
      lr: 0.001
      seed: 0
