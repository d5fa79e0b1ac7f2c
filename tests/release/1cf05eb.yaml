class_paths:
  eegdl.datamodules.BandWindows: [BandWindows]
  eegdl.datamodules.CubeCodes: [CubeCodes]
  eegdl.datamodules.Windows: [Windows]
  eegdl.evaluation.search.elimination.Elimination: [Elimination]
  eegdl.evaluation.search.nsga2.NSGA2: [NSGA2]
  eegdl.evaluation.search.voting.Voting: [Voting]
  eegdl.features.Aperiodic: [Aperiodic]
  eegdl.features.BandCoherence: [BandCoherence]
  eegdl.features.BandPower: [BandPower]
  eegdl.features.BurgCoefficients: [BurgCoefficients]
  eegdl.features.Concatenation: [Concatenation]
  eegdl.features.FladbyFeatures: [FladbyFeatures]
  eegdl.features.KatzDimension: [KatzDimension]
  eegdl.features.LogCovariance: [LogCovariance]
  eegdl.features.LogSpectrum: [LogSpectrum]
  eegdl.features.MeanCurveLength: [MeanCurveLength]
  eegdl.features.ModeDescriptors: [ModeDescriptors]
  eegdl.features.PhaseLockingValue: [PhaseLockingValue]
  eegdl.features.PrincipalAxes: [PrincipalAxes]
  eegdl.features.Waveform: [Waveform]
  eegdl.features.WaveletEnergies: [WaveletEnergies]
  eegdl.features.WelchCoherence: [WelchCoherence]
  eegdl.models.Autoencoder: [Autoencoder]
  eegdl.models.Classifier: [Classifier]
  eegdl.models.Embedder: [Embedder]
  eegdl.models.Fusion: [Fusion]
  eegdl.models.Matcher: [Matcher]
  eegdl.networks.augmentation.Augmentation: [Augmentation]
  eegdl.networks.brainprint.Brainprint: [Brainprint]
  eegdl.networks.delay_encoder.DelayEncoder: [DelayEncoder]
  eegdl.networks.encoders.EEGNet: [EEGNet]
  eegdl.networks.encoders.ResNet1d: [ResNet1d]
  eegdl.networks.encoders.TimmEncoder: [TimmEncoder]
  eegdl.networks.small.SmallConvNet: [SmallConvNet]
  eegdl.protocols.AllPairs: [AllPairs]
  eegdl.protocols.CrossRun: [CrossRun]
  eegdl.protocols.CrossSession: [CrossSession]
  eegdl.protocols.Intruders: [Intruders]
  eegdl.protocols.RandomKFold: [RandomKFold]
  eegdl.protocols.SegmentCV: [SegmentCV]
  eegdl.protocols.TimeBlocked: [TimeBlocked]
  eegdl.protocols.UnseenSubjects: [UnseenSubjects]
  eegdl.recordings.EEGMAT: [EEGMAT]
  eegdl.recordings.EEGMMIDB: [EEGMMIDB]
  eegdl.recordings.Folder: [Folder]
  eegdl.recordings.MOABB: [MOABB]
  eegdl.recordings.Muse: [Muse]
  eegdl.recordings.Simulated: [Simulated]
  eegdl.reports.tracking.CSV: [CSV]
  eegdl.reports.tracking.TensorBoard: [TensorBoard]
  eegdl.reports.tracking.Wandb: [Wandb]
  eegdl.scoring.Cosine: [Cosine]
  eegdl.scoring.DTW: [DTW]
  eegdl.scoring.Estimator: [Estimator]
  eegdl.scoring.GreedyFusion: [GreedyFusion]
  eegdl.scoring.Mahalanobis: [Mahalanobis]
  eegdl.scoring.Minkowski: [Minkowski]
  eegdl.scoring.OneClass: [OneClass]
  eegdl.scoring.OneClassSVM: [OneClassSVM]
  eegdl.scoring.Ratio: [Ratio]
  eegdl.scoring.Sum: [Sum]
  eegdl.training.schedule.warmup_cosine: [warmup_cosine]
  eegdl.training.trainer.Training: [Training]
  hydra_plugins.eegdl_sweepers.Grid: [Grid]
  hydra_plugins.eegdl_sweepers.Optuna: [Optuna]
  lightning.pytorch.callbacks.EarlyStopping: [EarlyStopping]
  lightning.pytorch.callbacks.ModelCheckpoint: [ModelCheckpoint]
  'null': ['null']
  sklearn.discriminant_analysis.LinearDiscriminantAnalysis: [LinearDiscriminantAnalysis]
  torch.optim.Adam: [Adam]
  torch.optim.AdamW: [AdamW]
  torch.optim.SGD: [SGD]
  torch.optim.lr_scheduler.ConstantLR: [ConstantLR]
  torch.optim.lr_scheduler.ReduceLROnPlateau: [ReduceLROnPlateau]
config_keys: {optimize search=elimination: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ paper paper.aside_for_elimination paper.development_people paper.eegmmidb_channels protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ search search._target_ search.n_channels search.step seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, optimize search=nsga2: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ paper paper.aside_for_elimination paper.development_people paper.eegmmidb_channels protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ search search._target_ search.generations search.max_channels search.min_tar search.min_trr search.population search.seed seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, optimize search=nsga2_small: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ paper paper.aside_for_elimination paper.development_people paper.eegmmidb_channels protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ search search._target_ search.generations search.max_channels search.min_tar search.min_trr search.population search.seed seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, optimize search=voting: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ paper paper.aside_for_elimination paper.development_people paper.eegmmidb_channels protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ search search._target_ search.generations search.max_channels search.min_tar search.min_trr search.n_channels search.n_intruders search.population search.seed seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train benchmark=eegmat: callbacks data data._target_ data.channels data.crop data.exclude data.highpass data.notch data.offset data.reference data.root data.runs data.sfreq data.subjects data.url input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_runs protocol.background_subjects protocol.development protocol.enroll_runs protocol.enroll_sessions protocol.folds protocol.lengths protocol.n_folds protocol.probe_runs protocol.probe_sessions protocol.refit protocol.seed protocol.select_on_probes protocol.session_counts protocol.skip_incomplete protocol.target_fmr protocol.test_subjects scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train benchmark=eegmmidb_headband: callbacks data data._target_ data.channels data.crop data.exclude data.highpass data.notch data.offset data.reference data.root data.runs data.sfreq data.subjects data.url input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_runs protocol.background_subjects protocol.development protocol.enroll_runs protocol.enroll_sessions protocol.folds protocol.lengths protocol.n_folds protocol.probe_runs protocol.probe_sessions protocol.refit protocol.seed protocol.select_on_probes protocol.session_counts protocol.skip_incomplete protocol.target_fmr protocol.test_subjects scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train benchmark=eegmmidb_rest: callbacks data data._target_ data.channels data.crop data.exclude data.highpass data.notch data.offset data.reference data.root data.runs data.sfreq data.subjects data.url input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_runs protocol.background_subjects protocol.development protocol.enroll_runs protocol.enroll_sessions protocol.folds protocol.lengths protocol.n_folds protocol.probe_runs protocol.probe_sessions protocol.refit protocol.seed protocol.select_on_probes protocol.session_counts protocol.skip_incomplete protocol.target_fmr protocol.test_subjects scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train benchmark=eegmmidb_tasks: callbacks data data._target_ data.channels data.crop data.exclude data.highpass data.notch data.offset data.reference data.root data.runs data.sfreq data.subjects data.url input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_runs protocol.background_subjects protocol.development protocol.enroll_runs protocol.enroll_sessions protocol.folds protocol.lengths protocol.n_folds protocol.probe_runs protocol.probe_sessions protocol.refit protocol.seed protocol.select_on_probes protocol.session_counts protocol.skip_incomplete protocol.target_fmr protocol.test_subjects scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train benchmark=lee2019_days: callbacks data data._target_ data.channels data.crop data.event_offset data.events data.exclude data.highpass data.name data.notch data.offset data.options data.reference data.root data.runs data.same_day data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_runs protocol.background_subjects protocol.development protocol.enroll_runs protocol.enroll_sessions protocol.folds protocol.lengths protocol.n_folds protocol.probe_runs protocol.probe_sessions protocol.refit protocol.seed protocol.select_on_probes protocol.session_counts protocol.skip_incomplete protocol.target_fmr protocol.test_subjects scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train benchmark=muse: callbacks data data._target_ data.channels data.crop data.exclude data.highpass data.notch data.offset data.reference data.root data.runs data.sfreq data.subjects data.url input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_runs protocol.background_subjects protocol.development protocol.enroll_runs protocol.enroll_sessions protocol.folds protocol.lengths protocol.n_folds protocol.probe_runs protocol.probe_sessions protocol.refit protocol.seed protocol.select_on_probes protocol.session_counts protocol.skip_incomplete protocol.target_fmr protocol.test_subjects scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train callbacks=best_checkpoint: callbacks callbacks.best_checkpoint callbacks.best_checkpoint._target_ callbacks.best_checkpoint.enable_version_counter callbacks.best_checkpoint.filename callbacks.best_checkpoint.mode callbacks.best_checkpoint.monitor callbacks.best_checkpoint.save_weights_only data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train callbacks=early_stopping: callbacks callbacks.early_stopping callbacks.early_stopping._target_ callbacks.early_stopping.min_delta callbacks.early_stopping.mode callbacks.early_stopping.monitor callbacks.early_stopping.patience data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train callbacks=none: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train cluster=slurm_gpu: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train cluster=slurm_multi_gpu: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.num_nodes trainer.precision trainer.strategy, train data=eegmat: callbacks data data._target_ data.channels data.crop data.exclude data.highpass data.notch data.offset data.reference data.root data.runs data.sfreq data.subjects data.url input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train data=eegmmidb: callbacks data data._target_ data.channels data.crop data.exclude data.highpass data.notch data.offset data.reference data.root data.runs data.sfreq data.subjects data.url input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train data=folder: callbacks data data._target_ data.axes data.channels data.columns data.crop data.event_offset data.events data.exclude data.file_sfreq data.highpass data.manifest data.notch data.offset data.pattern data.reference data.root data.runs data.same_day data.sfreq data.subjects data.unit data.variable input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train data=moabb: callbacks data data._target_ data.channels data.crop data.event_offset data.events data.exclude data.highpass data.name data.notch data.offset data.options data.reference data.root data.runs data.same_day data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train data=muse: callbacks data data._target_ data.channels data.crop data.exclude data.highpass data.notch data.offset data.reference data.root data.runs data.sfreq data.subjects data.url input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train data=simulated: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train experiment=esener2023: callbacks data data._target_ data.channels data.crop data.exclude data.highpass data.notch data.offset data.reference data.root data.runs data.sfreq data.subjects data.url input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs paper.image paper.label_smoothing paper.lr paper.optimizer paper.pretrained paper.schedule paper.weight_decay protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.n_folds protocol.seed protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train experiment=esener2023_cpu: callbacks data data._target_ data.channels data.crop data.exclude data.highpass data.notch data.offset data.reference data.root data.runs data.sfreq data.subjects data.url input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs paper.image paper.label_smoothing paper.lr paper.optimizer paper.pretrained paper.schedule paper.weight_decay protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.n_folds protocol.seed protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train experiment=fladby2008: callbacks data data._target_ data.channels data.crop data.exclude data.highpass data.notch data.offset data.reference data.root data.runs data.sfreq data.subjects data.url input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.names model.normalize model.scorer model.scorer._target_ model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train experiment=haga2020: callbacks data data._target_ data.channels data.crop data.exclude data.highpass data.notch data.offset data.reference data.root data.runs data.sfreq data.subjects data.url input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.levels model.feature.wavelet model.normalize model.scorer model.scorer._target_ model.scorer.common model.scorer.detector model.scorer.detector._target_ model.scorer.detector.c model.scorer.detector.gamma model.scorer.detector.nu model.scorer.detector.standardize model.scorer.threshold model.zone name optimizer optimizer._target_ paper paper.c paper.common_False paper.common_False.c paper.common_False.dwt paper.common_False.dwt.gamma paper.common_False.dwt.nu paper.common_False.emd paper.common_False.emd.gamma paper.common_False.emd.nu paper.common_False.pca paper.common_False.pca.gamma paper.common_False.pca.nu paper.common_True paper.common_True.c paper.common_True.dwt paper.common_True.dwt.gamma paper.common_True.dwt.nu paper.common_True.emd paper.common_True.emd.gamma paper.common_True.emd.nu paper.common_True.pca paper.common_True.pca.gamma paper.common_True.pca.nu paper.eegmmidb_channels paper.error paper.feature paper.gamma paper.layout paper.masked paper.nu paper.standardize paper.svm_c protocol protocol._target_ protocol.background_subjects protocol.development protocol.enroll_runs protocol.enroll_sessions protocol.enroll_windows protocol.folds protocol.lengths protocol.n_folds protocol.probe_runs protocol.probe_sessions protocol.probe_windows protocol.seed protocol.select_on_probes protocol.session_counts protocol.skip_incomplete scheduler scheduler._target_ score_on search search._target_ search.generations search.max_channels search.min_tar search.min_trr search.population search.seed seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train experiment=larocca2014: callbacks data data._target_ data.channels data.crop data.exclude data.highpass data.notch data.offset data.reference data.root data.runs data.sfreq data.subjects data.url input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.band model.feature.imaginary model.feature.segment model.normalize model.scorer model.scorer._target_ model.scorer.ridge model.zone name optimizer optimizer._target_ paper paper.select_on_probes protocol protocol._target_ protocol.background_subjects protocol.folds protocol.lengths protocol.n_folds protocol.segment protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train experiment=yahyaei2022: callbacks data data._target_ data.channels data.crop data.exclude data.highpass data.notch data.offset data.reference data.root data.runs data.sfreq data.subjects data.url input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ paper paper.select_on_probes protocol protocol._target_ protocol.background_subjects protocol.folds protocol.lengths protocol.n_folds protocol.segment protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train hydra/sweeper=grid: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects hydra.sweeper._target_ hydra.sweeper.max_batch_size hydra.sweeper.params input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train hydra/sweeper=optuna: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects hydra.sweeper._target_ hydra.sweeper.metric hydra.sweeper.n_jobs hydra.sweeper.n_trials hydra.sweeper.params hydra.sweeper.seed input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train input=bands: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train input=cubecode: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train input=windows: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train logger=csv: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train logger=tensorboard: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train logger=wandb: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.entity logger.group logger.log_model logger.mode logger.project logger.tags logger.timeout model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=aperiodic: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.band model.feature.fast model.feature.segment model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=aperiodic_whitened: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.band model.feature.fast model.feature.segment model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=ar: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.order model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=ar_whitened: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.order model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=band_ratio: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.names model.normalize model.scorer model.scorer._target_ model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=band_ratio_dtw: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.parts model.normalize model.scorer model.scorer._target_ model.scorer.parts model.scorer.weights model.scorer.widths model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=band_ratio_whitened: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.names model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=brainprint: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.augment model.augment._target_ model.augment.blink model.augment.drop model.augment.gain model.augment.muscle model.augment.noise model.augment.shift model.calibrate model.cohort_share model.confirm model.encoder model.encoder._target_ model.encoder.n_dims model.encoder.state_weight model.encoder.top model.loss model.lr model.margin model.normalize model.per_person model.scale model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.weight_decay name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=brainprint_v1: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.augment model.augment._target_ model.augment.blink model.augment.drop model.augment.gain model.augment.muscle model.augment.noise model.augment.shift model.calibrate model.cohort_share model.confirm model.encoder model.encoder._target_ model.encoder.n_dims model.encoder.state_weight model.encoder.top model.loss model.lr model.margin model.normalize model.per_person model.scale model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.weight_decay name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=classifier: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.freeze model.fuse_channels model.label_smoothing model.lr model.network model.network._target_ model.pretrained model.scaling model.weight_decay name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=cnn_autoencoder: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.band model.normalize model.scorer model.scorer._target_ model.scorer.common model.scorer.detector model.scorer.detector._target_ model.scorer.detector.architecture model.scorer.detector.batch_size model.scorer.detector.c model.scorer.detector.callbacks model.scorer.detector.epochs model.scorer.detector.error model.scorer.detector.lr model.scorer.detector.masked model.scorer.detector.n_latent model.scorer.detector.optimizer model.scorer.detector.scheduler model.scorer.detector.seed model.scorer.threshold model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on search search._target_ search.generations search.max_channels search.min_tar search.min_trr search.population search.seed seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=coh: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=coh_fusion: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.band model.feature.imaginary model.feature.segment model.normalize model.scorer model.scorer._target_ model.scorer.ridge model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=coh_whitened: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=dtw: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.band model.normalize model.scorer model.scorer._target_ model.scorer.max_templates model.scorer.radius model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=dwt_whitened: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.levels model.feature.wavelet model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=eegnet: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.augment model.augment._target_ model.augment.blink model.augment.drop model.augment.gain model.augment.muscle model.augment.noise model.augment.shift model.calibrate model.cohort_share model.confirm model.encoder model.encoder._target_ model.encoder.depth model.encoder.n_dims model.encoder.n_filters model.loss model.lr model.margin model.normalize model.per_person model.scale model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.weight_decay name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=efficientnet_b0: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=emd_whitened: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.n_modes model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=encoder: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.augment model.augment._target_ model.augment.blink model.augment.drop model.augment.gain model.augment.muscle model.augment.noise model.augment.shift model.calibrate model.cohort_share model.confirm model.freeze model.loss model.lr model.margin model.n_dims model.network model.network._target_ model.normalize model.per_person model.pretrained model.scale model.scaling model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.weight_decay name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=fusion: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.members name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=inceptionv3: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=kfd: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=kfd_whitened: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=logcov: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.shrinkage model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=logcov_whitened: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.shrinkage model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl feature=aperiodic: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.band model.feature.fast model.feature.segment model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl feature=ar: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.order model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl feature=coh: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl feature=dwt: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.levels model.feature.wavelet model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl feature=emd: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.n_modes model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl feature=fladby: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.names model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl feature=kfd: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl feature=logcov: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.shrinkage model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl feature=mcl: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl feature=pca: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.n_axes model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl feature=plv: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl feature=psd: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl feature=ratio_bands: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.names model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl feature=raw: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.band model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl feature=waveform: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.band model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl feature=welch_coh: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.band model.feature.imaginary model.feature.segment model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl feature=welch_psd: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.band model.feature.segment model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl scorer=autoencoder: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.common model.scorer.detector model.scorer.detector._target_ model.scorer.detector.architecture model.scorer.detector.batch_size model.scorer.detector.c model.scorer.detector.callbacks model.scorer.detector.epochs model.scorer.detector.error model.scorer.detector.lr model.scorer.detector.masked model.scorer.detector.n_latent model.scorer.detector.optimizer model.scorer.detector.scheduler model.scorer.detector.seed model.scorer.threshold model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl scorer=cosine: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl scorer=dtw: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.max_templates model.scorer.radius model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl scorer=euclidean: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.p model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl scorer=fusion: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.ridge model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl scorer=mahalanobis: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl scorer=mahalanobis_pca: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl scorer=manhattan: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.p model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl scorer=ocsvm: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.common model.scorer.detector model.scorer.detector._target_ model.scorer.detector.c model.scorer.detector.gamma model.scorer.detector.nu model.scorer.detector.standardize model.scorer.threshold model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl scorer=ratio: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl scorer=sklearn: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.estimator model.scorer.estimator._target_ model.scorer.flatten model.scorer.method model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mcl_whitened: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=mobilenetv2: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=multichannel_autoencoder: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.band model.normalize model.scorer model.scorer._target_ model.scorer.common model.scorer.detector model.scorer.detector._target_ model.scorer.detector.architecture model.scorer.detector.batch_size model.scorer.detector.c model.scorer.detector.callbacks model.scorer.detector.epochs model.scorer.detector.error model.scorer.detector.lr model.scorer.detector.masked model.scorer.detector.n_latent model.scorer.detector.optimizer model.scorer.detector.scheduler model.scorer.detector.seed model.scorer.threshold model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on search search._target_ search.generations search.max_channels search.min_tar search.min_trr search.population search.seed seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=ocsvm_dwt: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.levels model.feature.wavelet model.normalize model.scorer model.scorer._target_ model.scorer.common model.scorer.detector model.scorer.detector._target_ model.scorer.detector.c model.scorer.detector.gamma model.scorer.detector.nu model.scorer.detector.standardize model.scorer.threshold model.zone name optimizer optimizer._target_ paper paper.feature protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on search search._target_ search.generations search.max_channels search.min_tar search.min_trr search.population search.seed seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=ocsvm_emd: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.n_modes model.normalize model.scorer model.scorer._target_ model.scorer.common model.scorer.detector model.scorer.detector._target_ model.scorer.detector.c model.scorer.detector.gamma model.scorer.detector.nu model.scorer.detector.standardize model.scorer.threshold model.zone name optimizer optimizer._target_ paper paper.feature protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on search search._target_ search.generations search.max_channels search.min_tar search.min_trr search.population search.seed seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=ocsvm_pca: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.n_axes model.normalize model.scorer model.scorer._target_ model.scorer.common model.scorer.detector model.scorer.detector._target_ model.scorer.detector.c model.scorer.detector.gamma model.scorer.detector.nu model.scorer.detector.standardize model.scorer.threshold model.zone name optimizer optimizer._target_ paper paper.feature protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on search search._target_ search.generations search.max_channels search.min_tar search.min_trr search.population search.seed seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=pca_whitened: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.n_axes model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=plv: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=plv_whitened: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=psd: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=psd_fusion: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.band model.feature.segment model.normalize model.scorer model.scorer._target_ model.scorer.ridge model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=psd_whitened: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=resnet1d: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.augment model.augment._target_ model.augment.blink model.augment.drop model.augment.gain model.augment.muscle model.augment.noise model.augment.shift model.calibrate model.cohort_share model.confirm model.encoder model.encoder._target_ model.encoder.n_blocks model.encoder.n_dims model.encoder.width model.loss model.lr model.margin model.normalize model.per_person model.scale model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.weight_decay name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=resnet50: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=timm_encoder: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.augment model.augment._target_ model.augment.blink model.augment.drop model.augment.gain model.augment.muscle model.augment.noise model.augment.shift model.calibrate model.cohort_share model.confirm model.encoder model.encoder._target_ model.encoder.backbone model.encoder.image model.encoder.n_dims model.encoder.pretrained model.loss model.lr model.margin model.normalize model.per_person model.scale model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.weight_decay name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=welch_coh_whitened: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.band model.feature.imaginary model.feature.segment model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=welch_psd_whitened: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.lowpass input.num_workers input.overlap input.window logger logger._target_ logger.name model model._target_ model.calibrate model.feature model.feature._target_ model.feature.band model.feature.segment model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone name optimizer optimizer._target_ protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train model=xception: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train optimizer=adam: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ optimizer.lr optimizer.weight_decay paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train optimizer=adamw: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ optimizer.lr optimizer.weight_decay paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train optimizer=sgd: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ optimizer.lr optimizer.momentum optimizer.weight_decay paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train protocol=all_pairs: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train protocol=cross_run: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.enroll_runs protocol.folds protocol.gap protocol.lengths protocol.probe_runs protocol.select_on_probes protocol.skip_incomplete scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train protocol=cross_session: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.enroll_sessions protocol.folds protocol.gap protocol.lengths protocol.probe_sessions protocol.select_on_probes protocol.session_counts protocol.skip_incomplete scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train protocol=intruders: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.enroll_runs protocol.enroll_sessions protocol.enroll_windows protocol.folds protocol.lengths protocol.n_folds protocol.probe_runs protocol.probe_sessions protocol.probe_windows protocol.seed protocol.select_on_probes protocol.session_counts protocol.skip_incomplete scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train protocol=random_kfold: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.n_folds protocol.seed protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train protocol=segment_cv: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.folds protocol.lengths protocol.n_folds protocol.segment protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train protocol=time_blocked: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train protocol=unseen_subjects: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_runs protocol.background_subjects protocol.development protocol.enroll_runs protocol.enroll_sessions protocol.folds protocol.lengths protocol.n_folds protocol.probe_runs protocol.probe_sessions protocol.refit protocol.seed protocol.select_on_probes protocol.session_counts protocol.skip_incomplete protocol.target_fmr protocol.test_subjects scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train scheduler=constant: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ scheduler.factor score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train scheduler=cosine: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ scheduler.warmup score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train scheduler=plateau: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ scheduler.factor scheduler.mode scheduler.monitor scheduler.patience score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision, train trainer=ddp: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.num_nodes trainer.precision trainer.strategy, train trainer=default: callbacks data data._target_ data.channels data.crop data.drift data.duration data.exclude data.highpass data.n_sessions data.notch data.offset data.reference data.runs data.seed data.sfreq data.subjects input input._target_ input.bands input.batch_size input.cache_dir input.filter input.hosvd input.ica_components input.ica_iterations input.num_workers input.overlap input.piece input.ranks input.wica input.window logger logger._target_ logger.name model model._target_ model.backbone model.fuse_channels model.image model.label_smoothing model.lr model.optimizer model.pretrained model.schedule model.weight_decay name optimizer optimizer._target_ paper paper.epochs protocol protocol._target_ protocol.background_subjects protocol.development protocol.folds protocol.gap protocol.lengths protocol.n_folds protocol.select_on_probes scheduler scheduler._target_ score_on seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision}
names:
  eegdl.datamodules.BandWindows:
    __init__: [self, recordings, window=2.0, overlap=0.0, 'bands=((4.0, 8.0), (8.0, 14.0), (14.0, 30.0))', batch_size=64, cache_dir=None, num_workers=None, filter='passband']
    bands: null
    count_attempts: [self, stack, skipped]
    count_flawed: [self]
    enrolled: [self, fold]
    fold: null
    for_fold: [self, fold]
    input_spec: null
    labels: [self, rows, fold=None]
    loader: [self, rows, labels=None, '**options']
    name: null
    per_channel: null
    piece: null
    predict_dataloader: [self]
    prepare_data: [self, device=device(type='cpu')]
    sample_shape: null
    scoring_batch_size: null
    stacks_runs: null
    table: null
    test_dataloader: [self]
    train_dataloader: [self]
    training_loader: [self, rows, labels, device, '**options']
    uncached: [self]
    val_dataloader: [self]
  eegdl.datamodules.CubeCodes:
    __init__: [self, recordings, run_groups=None, window=2.0, overlap=0.25, 'bands=((0.5, 4.0), (4.0, 8.0), (8.0, 14.0), (14.0, 30.0), (30.0, 48.0))', wica=True, ica_components=8, piece=10.0, ranks=None, batch_size=64, cache_dir=None, num_workers=None, filter='passband', hosvd=True, ica_iterations=10]
    bands: null
    count_attempts: [self, stack, skipped]
    count_flawed: [self]
    enrolled: [self, fold]
    fold: null
    for_fold: [self, fold]
    input_spec: null
    labels: [self, rows, fold=None]
    loader: [self, rows, labels=None, '**options']
    name: null
    per_channel: null
    piece: null
    predict_dataloader: [self]
    prepare_data: [self, device=device(type='cpu')]
    sample_shape: null
    scoring_batch_size: null
    stacks_runs: null
    table: null
    test_dataloader: [self]
    train_dataloader: [self]
    training_loader: [self, rows, labels, device, '**options']
    uncached: [self]
    val_dataloader: [self]
  eegdl.datamodules.Windows:
    __init__: [self, recordings, window=2.0, overlap=0.0, lowpass=None, batch_size=64, cache_dir=None, num_workers=None]
    bands: null
    count_attempts: [self, stack, skipped]
    count_flawed: [self]
    enrolled: [self, fold]
    fold: null
    for_fold: [self, fold]
    input_spec: null
    labels: [self, rows, fold=None]
    loader: [self, rows, labels=None, '**options']
    name: null
    per_channel: null
    piece: null
    predict_dataloader: [self]
    prepare_data: [self, device=device(type='cpu')]
    sample_shape: null
    scoring_batch_size: null
    stacks_runs: null
    table: null
    test_dataloader: [self]
    train_dataloader: [self]
    training_loader: [self, rows, labels, device, '**options']
    uncached: [self]
    val_dataloader: [self]
  eegdl.errors.InputError: {}
  eegdl.features.Aperiodic:
    __init__: [self, sfreq, 'band=(1, 40)', segment=2.0, fast=True]
    elements: [self, n_chans]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
    of_channels: [self, summary, rows, n_chans]
    summarize: [self, signal]
  eegdl.features.BandCoherence:
    __init__: [self, sfreq, 'bands=((12.0, 30.0), (30.0, 45.0))']
    elements: [self, n_chans]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
    of_channels: [self, summary, rows, n_chans]
    summarize: [self, signal]
  eegdl.features.BandPower:
    __init__: [self, sfreq, 'bands=((12.0, 30.0), (30.0, 45.0))', log=False]
    elements: [self, n_chans]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
    of_channels: [self, summary, rows, n_chans]
    summarize: [self, signal]
  eegdl.features.BurgCoefficients:
    __init__: [self, sfreq, order=5]
    elements: [self, n_chans]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
    of_channels: [self, summary, rows, n_chans]
    summarize: [self, signal]
  eegdl.features.Concatenation:
    __init__: [self, parts]
    elements: [self, n_chans]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
    of_channels: [self, summary, rows, n_chans]
    summarize: [self, signal]
  eegdl.features.Feature:
    elements: [self, n_chans]
    is_pairwise: null
    is_signal: null
    of_channels: [self, summary, rows, n_chans]
    summarize: [self, signal]
  eegdl.features.FladbyFeatures:
    __init__: [self, sfreq, names=None]
    elements: [self, n_chans]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
    of_channels: [self, summary, rows, n_chans]
    summarize: [self, signal]
  eegdl.features.KatzDimension:
    elements: [self, n_chans]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
    of_channels: [self, summary, rows, n_chans]
    summarize: [self, signal]
  eegdl.features.LogCovariance:
    __init__: [self, sfreq, 'bands=((1, 8), (8, 13), (13, 30), (30, 50))', shrinkage=0.001]
    elements: [self, n_chans]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
    of_channels: [self, summary, rows, n_chans]
    summarize: [self, signal]
  eegdl.features.LogSpectrum:
    __init__: [self, sfreq, 'band=(1, 40)', segment=1.0]
    elements: [self, n_chans]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
    of_channels: [self, summary, rows, n_chans]
    summarize: [self, signal]
  eegdl.features.MeanCurveLength:
    __init__: [self, sfreq, bands=None, log=False]
    elements: [self, n_chans]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
    of_channels: [self, summary, rows, n_chans]
    summarize: [self, signal]
  eegdl.features.ModeDescriptors:
    __init__: [self, sfreq, n_modes=2]
    elements: [self, n_chans]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
    of_channels: [self, summary, rows, n_chans]
    summarize: [self, signal]
  eegdl.features.PhaseLockingValue:
    __init__: [self, sfreq, 'bands=((12.0, 30.0), (30.0, 45.0))']
    elements: [self, n_chans]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
    of_channels: [self, summary, rows, n_chans]
    summarize: [self, signal]
  eegdl.features.PrincipalAxes:
    __init__: [self, n_axes=2]
    elements: [self, n_chans]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
    of_channels: [self, summary, rows, n_chans]
    summarize: [self, signal]
  eegdl.features.Waveform:
    __init__: [self, sfreq, band='gamma']
    elements: [self, n_chans]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
    of_channels: [self, summary, rows, n_chans]
    summarize: [self, signal]
  eegdl.features.WaveletEnergies:
    __init__: [self, sfreq, wavelet='bior4.4', levels=5]
    elements: [self, n_chans]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
    of_channels: [self, summary, rows, n_chans]
    summarize: [self, signal]
  eegdl.features.WelchCoherence:
    __init__: [self, sfreq, 'band=(1, 40)', segment=1.0, imaginary=False]
    elements: [self, n_chans]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
    of_channels: [self, summary, rows, n_chans]
    summarize: [self, signal]
  eegdl.from_mne.train_on: [recordings, folder, settings=()]
  eegdl.login.Decision:
    __init__: [self, accepted, person, cause, message, score=None, threshold=None, scores=(), n_left_out=0, retry_after=None]
    is_error: null
    n_left_out: null
    refusing: null
    retry_after: null
    score: null
    scores: null
    threshold: null
  eegdl.login.Login:
    __init__: [self, run=None, gallery=None, application='default', '*threshold=None', '*replace_model=False', '*trust=()', '*device=''cpu''', '*refuse_replays=None']
    channels: null
    close: [self]
    enroll: [self, name, signal, '*sfreq=None', '*channels=None', '*unit=None', '*replace=False', '*add=False']
    enroll_with_report: [self, name, signal, '*sfreq=None', '*channels=None', '*unit=None', '*replace=False', '*add=False']
    identify: [self, signal, '*sfreq=None', '*channels=None', '*unit=None']
    people: null
    remove: [self, name]
    self_check: null
    sfreq: null
    stream: [self, name, '*memory=10.0', '*sfreq=None', '*channels=None', '*unit=None']
    threshold: null
    verify: [self, name, signal, '*sfreq=None', '*channels=None', '*unit=None']
  eegdl.login.Refused:
    __init__: [self, cause, message]
  eegdl.metrics.AUC:
    __init__: [self, '**kwargs']
    compute: [self]
    full_state_update: null
    higher_is_better: null
    is_differentiable: null
    update: [self, scores, target]
  eegdl.metrics.CMC:
    __init__: [self, max_rank=1, '**kwargs']
    compute: [self]
    full_state_update: null
    higher_is_better: null
    is_differentiable: null
    update: [self, scores, target]
  eegdl.metrics.EER:
    __init__: [self, '**kwargs']
    compute: [self]
    full_state_update: null
    higher_is_better: null
    is_differentiable: null
    update: [self, scores, target]
  eegdl.metrics.FNMRAtFMR:
    __init__: [self, fmr, '**kwargs']
    compute: [self]
    full_state_update: null
    higher_is_better: null
    is_differentiable: null
    update: [self, scores, target]
  eegdl.metrics.MinDCF:
    __init__: [self, p_target=0.01, '**kwargs']
    compute: [self]
    full_state_update: null
    higher_is_better: null
    is_differentiable: null
    update: [self, scores, target]
  eegdl.models.Autoencoder:
    __init__: [self, sfreq, architecture, error='profile', c=6.0, n_latent=16, epochs=8, batch_size=16, lr=0.001, seed=0, optimizer=None, scheduler=None, callbacks=None, masked=True]
    diagnostics: [detectors]
    findings: [detectors]
    fit: [self, features]
    forget: [self]
    forward: [self, features]
    least_windows: null
    losses: null
    min_windows: null
    stores_features: null
    tunable: null
  eegdl.models.Classifier:
    __init__: [self, input_spec, n_subjects, backbone='', pretrained=False, image='spectrum', fuse_channels=False, optimizer='adamw', lr=0.002, schedule='cosine', weight_decay=0.05, label_smoothing=0.05, network=None, scaling='standardize', freeze=False, scheduler=None]
    configure_optimizers: [self]
    diagnostics: [self]
    embed: [self, inputs]
    enroll: [self, embedded]
    enroll_instead: [self, people]
    enrolls_apart: null
    enrolls_independently: null
    enrolls_newcomers: null
    enrolls_unseen_subjects: null
    findings: [self]
    finish_training: [self, data, device]
    forward: [self, inputs]
    has_fixed_embedding: null
    holding: [self, templates]
    is_calibrated: null
    is_trainable: null
    learner: null
    least_windows: null
    load_from_checkpoint: null
    make_optimizer: [self, fused=True]
    margins: [self, scores]
    merged_template: [self, first, second, share]
    min_windows: null
    on_predict_start: [self]
    on_save_checkpoint: [self, checkpoint]
    on_test_epoch_end: [self]
    on_test_start: [self]
    optimizer_factory: null
    pools_people: null
    predict_step: [self, batch]
    prepare_training: [self, data, device]
    probe_of: [self, windows]
    quality: [self, embeddings]
    raise_threshold: [self, margin]
    reenroll: [self, people]
    refit: [self, data, device]
    refits: null
    rehearses: null
    scheduler_factory: null
    score: [self, embeddings]
    selects_threshold: null
    setup: [self, stage]
    stores_signal: null
    teardown: [self, stage]
    template_of: [self, embeddings]
    test_step: [self, batch]
    thresholds: null
    trainable_part: null
    training_data: null
    training_precision: [self, device]
    training_step: [self, batch]
    validation_step: [self, batch]
    with_templates: [self, templates]
  eegdl.models.Embedder:
    __init__: [self, encoder=None, scorer=None, augment=None, loss='aam', margin=0.2, scale=16.0, per_person=4, lr=0.003, weight_decay=0.01, normalize=True, calibrate=False, network=None, input_spec=None, n_dims=128, scaling='standardize', pretrained=False, freeze=False, optimizer=None, scheduler=None, n_training_subjects=None, confirm=False, cohort_share=0.05]
    configure_optimizers: [self]
    diagnostics: [self]
    embed: [self, inputs]
    enroll: [self, embedded]
    enroll_instead: [self, people]
    enrolls_apart: null
    enrolls_independently: null
    enrolls_newcomers: null
    enrolls_unseen_subjects: null
    findings: [self]
    finish_training: [self, data, device]
    forward: [self, inputs]
    has_fixed_embedding: null
    holding: [self, templates]
    is_calibrated: null
    is_trainable: null
    learner: null
    least_windows: null
    load_from_checkpoint: null
    loss: null
    make_optimizer: [self, fused=True]
    margins: [self, scores]
    merged_template: [self, first, second, share]
    min_windows: null
    on_load_checkpoint: [self, checkpoint]
    on_predict_start: [self]
    on_save_checkpoint: [self, checkpoint]
    on_test_epoch_end: [self]
    on_test_start: [self]
    on_validation_epoch_end: [self]
    optimizer_factory: null
    pools_people: null
    predict_step: [self, batch]
    prepare_training: [self, data, device]
    probe_of: [self, windows]
    quality: [self, embeddings]
    raise_threshold: [self, margin]
    reenroll: [self, people]
    refit: [self, data, device]
    refits: null
    rehearses: null
    scheduler_factory: null
    score: [self, embeddings]
    selects_threshold: null
    setup: [self, stage]
    stores_signal: null
    system_scores: [self, embeddings]
    teardown: [self, stage]
    template_of: [self, embeddings]
    test_step: [self, batch]
    thresholds: null
    trainable_part: null
    training_data: null
    training_precision: [self, device]
    training_step: [self, batch]
    validation_step: [self, batch]
    with_templates: [self, templates]
  eegdl.models.Matcher:
    __init__: [self, input_spec, feature, scorer, zone=None, normalize=False, calibrate=False]
    configure_optimizers: [self]
    diagnostics: [self]
    embed: [self, inputs]
    embed_channels: [self, summaries, channels]
    enroll: [self, embedded]
    enroll_instead: [self, people]
    enrolls_apart: null
    enrolls_independently: null
    enrolls_newcomers: null
    enrolls_unseen_subjects: null
    findings: [self]
    finish_training: [self, data, device]
    forward: [self, inputs]
    has_fixed_embedding: null
    holding: [self, templates]
    is_calibrated: null
    is_trainable: null
    learner: null
    least_windows: null
    load_from_checkpoint: null
    make_optimizer: [self, fused=True]
    margins: [self, scores]
    merged_template: [self, first, second, share]
    min_windows: null
    on_predict_start: [self]
    on_save_checkpoint: [self, checkpoint]
    on_test_epoch_end: [self]
    on_test_start: [self]
    optimizer_factory: null
    pools_people: null
    predict_step: [self, batch]
    prepare_training: [self, data, device]
    probe_of: [self, windows]
    quality: [self, embeddings]
    raise_threshold: [self, margin]
    reenroll: [self, people]
    refit: [self, data, device]
    refits: null
    rehearses: null
    scheduler_factory: null
    score: [self, embeddings]
    selects_threshold: null
    setup: [self, stage]
    stores_signal: null
    summarize: [self, inputs]
    system_scores: [self, embeddings]
    teardown: [self, stage]
    template_of: [self, embeddings]
    test_step: [self, batch]
    thresholds: null
    trainable_part: null
    training_data: null
    training_precision: [self, device]
    training_step: [self, '*args', '**kwargs']
    validation_step: [self, '*args', '**kwargs']
    with_templates: [self, templates]
  eegdl.models.Model:
    configure_optimizers: [self]
    diagnostics: [self]
    embed: [self, inputs]
    enroll: [self, embedded]
    enroll_instead: [self, people]
    enrolls_apart: null
    enrolls_independently: null
    enrolls_newcomers: null
    enrolls_unseen_subjects: null
    findings: [self]
    finish_training: [self, data, device]
    forward: [self, inputs]
    has_fixed_embedding: null
    holding: [self, templates]
    is_calibrated: null
    is_trainable: null
    learner: null
    least_windows: null
    load_from_checkpoint: null
    make_optimizer: [self, fused=True]
    margins: [self, scores]
    merged_template: [self, first, second, share]
    min_windows: null
    on_predict_start: [self]
    on_save_checkpoint: [self, checkpoint]
    on_test_epoch_end: [self]
    on_test_start: [self]
    optimizer_factory: null
    pools_people: null
    predict_step: [self, batch]
    prepare_training: [self, data, device]
    probe_of: [self, windows]
    quality: [self, embeddings]
    raise_threshold: [self, margin]
    reenroll: [self, people]
    refit: [self, data, device]
    refits: null
    rehearses: null
    scheduler_factory: null
    score: [self, embeddings]
    selects_threshold: null
    setup: [self, stage]
    stores_signal: null
    teardown: [self, stage]
    template_of: [self, embeddings]
    test_step: [self, batch]
    thresholds: null
    trainable_part: null
    training_data: null
    training_precision: [self, device]
    training_step: [self, '*args', '**kwargs']
    validation_step: [self, '*args', '**kwargs']
    with_templates: [self, templates]
  eegdl.protocols.AllPairs:
    __init__: [self, folds=None, background_subjects=None, select_on_probes=False]
    group_runs: [self, runs, sessions]
    incomplete: [self, table]
    lengths: null
    name: null
    named_runs: [self]
    needs: [self, subject, run]
    session_counts: null
    sides: [self, table]
    skip_incomplete: null
    split: [self, table]
    target_fmr: null
    tested_subjects: [self, table]
    tests_unseen_subjects: null
  eegdl.protocols.CrossRun:
    __init__: [self, enroll_runs=None, probe_runs=None, folds=None, gap=2.0, development=0.1, background_subjects=None, select_on_probes=False, 'lengths=(2, 4, 10, 30)', skip_incomplete=False]
    group_runs: [self, runs, sessions]
    incomplete: [self, table]
    lengths: null
    name: null
    named_runs: [self]
    needs: [self, subject, run]
    runs: null
    session_counts: null
    sessions: null
    sides: [self, table]
    skip_incomplete: null
    split: [self, table]
    target_fmr: null
    tested_subjects: [self, table]
    tests_unseen_subjects: null
  eegdl.protocols.CrossSession:
    __init__: [self, enroll_sessions=None, probe_sessions=None, folds=None, gap=2.0, development=0.1, background_subjects=None, select_on_probes=False, 'lengths=(2, 4, 10, 30)', 'session_counts=(1, 2, 4, 8)', skip_incomplete=False]
    group_runs: [self, runs, sessions]
    incomplete: [self, table]
    lengths: null
    name: null
    named_runs: [self]
    needs: [self, subject, run]
    runs: null
    session_counts: null
    sessions: null
    sides: [self, table]
    skip_incomplete: null
    split: [self, table]
    target_fmr: null
    tested_subjects: [self, table]
    tests_unseen_subjects: null
  eegdl.protocols.Intruders:
    __init__: [self, enroll_runs=None, probe_runs=None, enroll_sessions=None, probe_sessions=None, enroll_windows=None, probe_windows=None, n_folds=4, folds=None, development=0.0, seed=0, background_subjects=None, select_on_probes=False, 'lengths=(2, 4, 10, 30)', 'session_counts=(1, 2, 4, 8)', skip_incomplete=False]
    group_runs: [self, runs, sessions]
    incomplete: [self, table]
    lengths: null
    name: null
    named_runs: [self]
    needs: [self, subject, run]
    runs: null
    session_counts: null
    sessions: null
    sides: [self, table]
    skip_incomplete: null
    split: [self, table]
    target_fmr: null
    tested_subjects: [self, table]
    tests_unseen_subjects: null
  eegdl.protocols.RandomKFold:
    __init__: [self, n_folds=5, folds=None, development=0.1, seed=0, background_subjects=None, select_on_probes=False]
    group_runs: [self, runs, sessions]
    incomplete: [self, table]
    lengths: null
    name: null
    named_runs: [self]
    needs: [self, subject, run]
    session_counts: null
    sides: [self, table]
    skip_incomplete: null
    split: [self, table]
    target_fmr: null
    tested_subjects: [self, table]
    tests_unseen_subjects: null
  eegdl.protocols.SegmentCV:
    __init__: [self, n_folds=6, folds=None, segment=10.0, background_subjects=None, select_on_probes=False, 'lengths=(2, 4, 10, 30)']
    group_runs: [self, runs, sessions]
    incomplete: [self, table]
    lengths: null
    name: null
    named_runs: [self]
    needs: [self, subject, run]
    session_counts: null
    sides: [self, table]
    skip_incomplete: null
    split: [self, table]
    target_fmr: null
    tested_subjects: [self, table]
    tests_unseen_subjects: null
  eegdl.protocols.TimeBlocked:
    __init__: [self, n_folds=5, folds=None, gap=2.0, development=0.1, background_subjects=None, select_on_probes=False, 'lengths=(2, 4, 10, 30)']
    group_runs: [self, runs, sessions]
    incomplete: [self, table]
    lengths: null
    name: null
    named_runs: [self]
    needs: [self, subject, run]
    session_counts: null
    sides: [self, table]
    skip_incomplete: null
    split: [self, table]
    target_fmr: null
    tested_subjects: [self, table]
    tests_unseen_subjects: null
  eegdl.protocols.UnseenSubjects:
    __init__: [self, enroll_runs=None, probe_runs=None, background_runs=None, enroll_sessions=None, probe_sessions=None, test_subjects=None, n_folds=4, folds=None, development=0.2, target_fmr=0.01, 'lengths=(2, 4, 10, 30)', seed=0, background_subjects=None, select_on_probes=False, 'session_counts=(1, 2, 4, 8)', skip_incomplete=False, refit=True]
    group_runs: [self, runs, sessions]
    incomplete: [self, table]
    lengths: null
    name: null
    named_runs: [self]
    needs: [self, subject, run]
    runs: null
    session_counts: null
    sessions: null
    sides: [self, table]
    skip_incomplete: null
    split: [self, table]
    target_fmr: null
    tested_subjects: [self, table]
    tests_unseen_subjects: null
  eegdl.recordings.EEGMAT:
    __init__: [self, root=None, subjects=None, runs=None, channels=None, sfreq=None, url=None, crop=None, exclude=None, offset='auto', highpass=None, notch=None, reference=None]
    is_simulated: null
    load: [self, fallback_runs=None, needs=<function>, allow_missing=False]
    name: null
    same_day: null
    usual_runs: [self, stacked]
  eegdl.recordings.EEGMMIDB:
    __init__: [self, root=None, subjects=None, runs=None, channels=None, sfreq=None, 'url=''https://physionet.org/files/eegmmidb/1.0.0/''', crop=None, exclude=None, offset='keep', highpass=None, notch=None, reference=None]
    is_simulated: null
    load: [self, fallback_runs=None, needs=<function>, allow_missing=False]
    name: null
    same_day: null
    usual_runs: [self, stacked]
  eegdl.recordings.Folder:
    __init__: [self, root=None, subjects=None, runs=None, channels=None, sfreq=None, pattern=None, manifest=None, file_sfreq=None, unit=None, columns=None, variable=None, events=None, event_offset=0.0, offset='auto', highpass=None, notch=None, reference=None, crop=None, exclude=None, same_day=None, axes=None]
    copies: [self, found]
    is_simulated: null
    load: [self, fallback_runs=None, needs=<function>, allow_missing=False]
    metadata: [self, errors=None, runs=None]
    name: null
    name_of: [self, entry]
    same_day: null
    surveyed: [self, errors=None, runs=None]
    usual_runs: [self, stacked]
  eegdl.recordings.MOABB:
    __init__: [self, name=None, options=None, root=None, subjects=None, runs=None, channels=None, sfreq=None, events=None, event_offset=0.0, same_day=None, crop=None, exclude=None, offset='auto', highpass=None, notch=None, reference=None]
    is_simulated: null
    load: [self, fallback_runs=None, needs=<function>, allow_missing=False]
    same_day: null
    usual_runs: [self, stacked]
  eegdl.recordings.Muse:
    __init__: [self, root=None, subjects=None, runs=None, channels=None, sfreq=None, url=None, crop=None, exclude=None, offset='auto', highpass=None, notch=None, reference=None]
    is_simulated: null
    load: [self, fallback_runs=None, needs=<function>, allow_missing=False]
    name: null
    same_day: null
    usual_runs: [self, stacked]
  eegdl.recordings.Recording:
    __init__: [self, subject, session, run, sfreq, channels, n_times, name, fingerprint, read, signature='', bad=(), events=None, flaws=<factory>, start_time=None]
    bad: null
    clean: [self, cleaning]
    crop: [self, start, stop]
    events: null
    pick: [self, channels]
    resample: [self, sfreq]
    signal: null
    signature: null
    start_time: null
  eegdl.recordings.Simulated:
    __init__: [self, subjects=None, runs=None, channels=None, sfreq=None, n_sessions=2, duration=60.0, drift=1.0, seed=0, crop=None, exclude=None, offset='keep', highpass=None, notch=None, reference=None]
    is_simulated: null
    load: [self, fallback_runs=None, needs=<function>, allow_missing=False]
    name: null
    same_day: null
    usual_runs: [self, stacked]
  eegdl.run_experiment: [recordings, protocol, model, inputs=<class 'eegdl.datamodules.windows.Windows'>, '*seed=0', '*max_epochs=8', '*logger=None', '**trainer']
  eegdl.runs.saved_model.load_model: [folder, trust=(), '**changes']
  eegdl.scoring.Cosine:
    __init__: [self, whiten=True, n_dims=400, ridge=0.01, weighted=False, float32=False]
    compare: [self, reduced]
    diagnostics: [self]
    enroll: [self, people, development=None, background=None]
    enrolls_apart: null
    enrolls_independently: null
    findings: [self]
    forget: [self]
    forward: [self, features]
    get_templates: [self]
    held: [self]
    holding: [self, templates]
    least_windows: null
    merged_template: [self, first, second, share]
    min_windows: null
    people_axis: null
    pools_people: null
    quality: [self, features]
    reduce: [self, features]
    stores_features: null
    template_of: [self, features]
    uses_background: null
    with_templates: [self, templates]
  eegdl.scoring.DTW:
    __init__: [self, radius=0.05, max_templates=5]
    compare: [self, reduced]
    diagnostics: [self]
    enroll: [self, people, development=None, background=None]
    enrolls_apart: null
    enrolls_independently: null
    findings: [self]
    forget: [self]
    forward: [self, features]
    get_templates: [self]
    held: [self]
    holding: [self, templates]
    least_windows: null
    merged_template: [self, first, second, share]
    min_windows: null
    pools_people: null
    quality: [self, features]
    reduce: [self, features]
    stores_features: null
    template_of: [self, features]
    uses_background: null
    with_templates: [self, templates]
  eegdl.scoring.Estimator:
    __init__: [self, estimator, method='auto', flatten=None, trust=()]
    compare: [self, reduced]
    diagnostics: [self]
    enroll: [self, people, development=None, background=None]
    enrolls_apart: null
    enrolls_independently: null
    findings: [self]
    forget: [self]
    forward: [self, features]
    get_extra_state: [self]
    get_templates: [self]
    held: [self]
    holding: [self, templates]
    least_windows: null
    merged_template: [self, first, second, share]
    min_windows: null
    pools_people: null
    quality: [self, features]
    reduce: [self, features]
    set_extra_state: [self, state]
    stores_features: null
    template_of: [self, features]
    uses_background: null
    with_templates: [self, templates]
  eegdl.scoring.GreedyFusion:
    __init__: [self, ridge=0.001]
    compare: [self, reduced]
    diagnostics: [self]
    enroll: [self, people, development=None, background=None]
    enrolls_apart: null
    enrolls_independently: null
    findings: [self]
    forget: [self]
    forward: [self, features]
    get_templates: [self]
    held: [self]
    holding: [self, templates]
    least_windows: null
    merged_template: [self, first, second, share]
    min_windows: null
    people_axis: null
    pools_people: null
    quality: [self, features]
    reduce: [self, features]
    stores_features: null
    template_of: [self, features]
    uses_background: null
    with_templates: [self, templates]
  eegdl.scoring.Labelled:
    features: null
    joined: [self, other]
    labels: null
    rows: [self, rows]
  eegdl.scoring.Mahalanobis:
    __init__: [self, covariance='total', variance=1.0, source='enroll']
    compare: [self, reduced]
    diagnostics: [self]
    enroll: [self, people, development=None, background=None]
    enrolls_apart: null
    enrolls_independently: null
    findings: [self]
    forget: [self]
    forward: [self, features]
    get_templates: [self]
    held: [self]
    holding: [self, templates]
    least_windows: null
    merged_template: [self, first, second, share]
    min_windows: null
    people_axis: null
    pools_people: null
    quality: [self, features]
    reduce: [self, features]
    stores_features: null
    template_of: [self, features]
    uses_background: null
    with_templates: [self, templates]
  eegdl.scoring.Minkowski:
    __init__: [self, p=2.0]
    compare: [self, reduced]
    diagnostics: [self]
    enroll: [self, people, development=None, background=None]
    enrolls_apart: null
    enrolls_independently: null
    findings: [self]
    forget: [self]
    forward: [self, features]
    get_templates: [self]
    held: [self]
    holding: [self, templates]
    least_windows: null
    merged_template: [self, first, second, share]
    min_windows: null
    people_axis: null
    pools_people: null
    quality: [self, features]
    reduce: [self, features]
    stores_features: null
    template_of: [self, features]
    uses_background: null
    with_templates: [self, templates]
  eegdl.scoring.OneClass:
    __init__: [self, detector, common=False, threshold='own']
    add_user: [self, features]
    compare: [self, reduced]
    diagnostics: [self]
    enroll: [self, people, development=None, background=None]
    enrolls_apart: null
    enrolls_independently: null
    findings: [self]
    forget: [self]
    forward: [self, features]
    get_templates: [self]
    held: [self]
    holding: [self, templates]
    least_windows: null
    margins: [self, scores]
    merged_template: [self, first, second, share]
    min_windows: null
    pattern: null
    pools_people: null
    quality: [self, features]
    raise_threshold: [self, margin]
    reduce: [self, features]
    remove_user: [self, column]
    stores_features: null
    template_of: [self, features]
    thresholds: null
    uses_background: null
    with_templates: [self, templates]
  eegdl.scoring.OneClassSVM:
    __init__: [self, nu=0.1, gamma=0.1, standardize=True, c=None]
    diagnostics: [detectors]
    findings: [detectors]
    fit: [self, features]
    forget: [self]
    forward: [self, features]
    least_windows: null
    min_windows: null
    stores_features: null
    tunable: null
  eegdl.scoring.Ratio:
    __init__: [self]
    compare: [self, reduced]
    diagnostics: [self]
    enroll: [self, people, development=None, background=None]
    enrolls_apart: null
    enrolls_independently: null
    findings: [self]
    forget: [self]
    forward: [self, features]
    get_templates: [self]
    held: [self]
    holding: [self, templates]
    least_windows: null
    merged_template: [self, first, second, share]
    min_windows: null
    people_axis: null
    pools_people: null
    quality: [self, features]
    reduce: [self, features]
    stores_features: null
    template_of: [self, features]
    uses_background: null
    with_templates: [self, templates]
  eegdl.scoring.Scorer:
    __init__: [self, '*fitted']
    compare: [self, reduced]
    diagnostics: [self]
    enroll: [self, people, development=None, background=None]
    enrolls_apart: null
    enrolls_independently: null
    findings: [self]
    forget: [self]
    forward: [self, features]
    get_templates: [self]
    held: [self]
    holding: [self, templates]
    least_windows: null
    merged_template: [self, first, second, share]
    min_windows: null
    pools_people: null
    quality: [self, features]
    reduce: [self, features]
    stores_features: null
    template_of: [self, features]
    uses_background: null
    with_templates: [self, templates]
  eegdl.scoring.Sum:
    __init__: [self, parts, widths, weights=None]
    compare: [self, reduced]
    diagnostics: [self]
    enroll: [self, people, development=None, background=None]
    enrolls_apart: null
    enrolls_independently: null
    findings: [self]
    forget: [self]
    forward: [self, features]
    get_templates: [self]
    held: [self]
    holding: [self, templates]
    least_windows: null
    merged_template: [self, first, second, share]
    min_windows: null
    pools_people: null
    quality: [self, features]
    reduce: [self, features]
    stores_features: null
    template_of: [self, features]
    uses_background: null
    with_templates: [self, templates]
sweep_folders:
  benchmark=eegmat: [multirun/953e0900, inceptionv3_eegmat_seed0_b30774c1]
  benchmark=eegmmidb_headband: [multirun/561720cc, inceptionv3_eegmmidb_headband_seed0_584604e5]
  benchmark=eegmmidb_rest: [multirun/b6b15b30, inceptionv3_eegmmidb_rest_seed0_ae401705]
  benchmark=eegmmidb_tasks: [multirun/9a914e15, inceptionv3_eegmmidb_tasks_seed0_50dbf622]
  benchmark=lee2019_days: [multirun/21ca5b03, inceptionv3_lee2019_days_seed0_ccd4dfdd]
  benchmark=muse: [multirun/54f183cb, inceptionv3_muse_seed0_108ad5c6]
  callbacks=best_checkpoint: [multirun/21004666, inceptionv3_seed0_0beb7131]
  callbacks=early_stopping: [multirun/e5e8ecb4, inceptionv3_seed0_dcabcaf4]
  callbacks=none: [multirun/bfe0acc8, inceptionv3_seed0_830aa635]
  cluster=slurm_gpu: [multirun/65328562, inceptionv3_seed0_830aa635]
  cluster=slurm_multi_gpu: [multirun/65328562, inceptionv3_seed0_1d52eea4]
  data=eegmat: [multirun/ceee9be3, inceptionv3_seed0_3144a121]
  data=eegmmidb: [multirun/00941f5c, inceptionv3_seed0_5a4957ea]
  data=folder: [multirun/ae4a71d0, inceptionv3_seed0_e1118010]
  data=moabb: [multirun/ca882600, inceptionv3_seed0_1069deea]
  data=muse: [multirun/ec91522f, inceptionv3_seed0_10fcb561]
  data=simulated: [multirun/f66125d0, inceptionv3_seed0_830aa635]
  experiment=esener2023: [multirun/esener2023_b3ec9a20, inceptionv3_seed0_6fcde096]
  experiment=esener2023_cpu: [multirun/esener2023_cpu_446cb8b6, resnet50_seed0_fold0_c6fcfb9e]
  experiment=fladby2008: [multirun/fladby2008_cca24c98, band_ratio_seed0_4468e763]
  experiment=haga2020: [multirun/haga2020_5a8b5782, ocsvm_dwt_seed0_51beee0f]
  experiment=larocca2014: [multirun/larocca2014_5c9d849e, coh_fusion_seed0_ede04fec]
  experiment=yahyaei2022: [multirun/yahyaei2022_577576e9, mcl_seed0_ea425caa]
  hydra/sweeper=grid: [multirun/65328562, inceptionv3_seed0_830aa635]
  hydra/sweeper=optuna: [multirun/91a943b5, inceptionv3_seed0_830aa635]
  input=bands: [multirun/079fe507, inceptionv3_seed0_ebb85aaf]
  input=cubecode: [multirun/cc8f0c66, inceptionv3_seed0_830aa635]
  input=windows: [multirun/7bbbd65c, inceptionv3_seed0_6e8b37ec]
  logger=csv: [multirun/65328562, inceptionv3_seed0_830aa635]
  logger=tensorboard: [multirun/65328562, inceptionv3_seed0_830aa635]
  logger=wandb: [multirun/65328562, inceptionv3_seed0_830aa635]
  model=aperiodic: [multirun/aperiodic_2c3eecc0, aperiodic_seed0_c5e92ec3]
  model=aperiodic_whitened: [multirun/aperiodic_whitened_62578bab, aperiodic_whitened_seed0_e0675815]
  model=ar: [multirun/ar_a95b34a9, ar_seed0_afbd10ff]
  model=ar_whitened: [multirun/ar_whitened_18cd4990, ar_whitened_seed0_dcb47579]
  model=band_ratio: [multirun/band_ratio_6af289c0, band_ratio_seed0_51ee5060]
  model=band_ratio_dtw: [multirun/band_ratio_dtw_d36e884c, band_ratio_dtw_seed0_49ae4e04]
  model=band_ratio_whitened: [multirun/band_ratio_whitened_f56e570a, band_ratio_whitened_seed0_14b7ffb0]
  model=brainprint: [multirun/brainprint_43b7d78c, brainprint_seed0_1a95f870]
  model=brainprint_v1: [multirun/brainprint_v1_a940236f, brainprint_v1_seed0_acbceb26]
  model=classifier: [multirun/classifier_8e5bb265, classifier_seed0_46f64401]
  model=cnn_autoencoder: [multirun/cnn_autoencoder_f792010a, cnn_autoencoder_seed0_37fe5e44]
  model=coh: [multirun/coh_0bc0fa6f, coh_seed0_0078ba6d]
  model=coh_fusion: [multirun/coh_fusion_5770f197, coh_fusion_seed0_ab2dc76e]
  model=coh_whitened: [multirun/coh_whitened_de2db3ea, coh_whitened_seed0_f0b578f5]
  model=dtw: [multirun/dtw_f503ad9f, dtw_seed0_203f1903]
  model=dwt_whitened: [multirun/dwt_whitened_b5c8e319, dwt_whitened_seed0_ed478443]
  model=eegnet: [multirun/eegnet_77e34681, eegnet_seed0_a05053ae]
  model=efficientnet_b0: [multirun/efficientnet_b0_ce96406d, efficientnet_b0_seed0_500cfb9f]
  model=emd_whitened: [multirun/emd_whitened_beb5dc38, emd_whitened_seed0_29151692]
  model=encoder: [multirun/encoder_9895a39a, encoder_seed0_c64b6617]
  model=fusion: [multirun/fusion_a708c0db, fusion_seed0_e3a0ea0c]
  model=inceptionv3: [multirun/inceptionv3_0cd8212f, inceptionv3_seed0_830aa635]
  model=kfd: [multirun/kfd_c2b55584, kfd_seed0_e2eb39dc]
  model=kfd_whitened: [multirun/kfd_whitened_28c9cd4b, kfd_whitened_seed0_1afd17e9]
  model=logcov: [multirun/logcov_7c9ee2bb, logcov_seed0_ab1a7557]
  model=logcov_whitened: [multirun/logcov_whitened_e4c70cf1, logcov_whitened_seed0_572eeb25]
  model=mcl: [multirun/mcl_a673d7d8, mcl_seed0_d910ec1c]
  model=mcl feature=aperiodic: [multirun/mcl_789b8791, mcl_seed0_a4bebcc2]
  model=mcl feature=ar: [multirun/mcl_0d566c06, mcl_seed0_5df3a3ac]
  model=mcl feature=coh: [multirun/mcl_e07ac442, mcl_seed0_6c5b71f6]
  model=mcl feature=dwt: [multirun/mcl_9723dae0, mcl_seed0_96b0f466]
  model=mcl feature=emd: [multirun/mcl_147c3d5e, mcl_seed0_b525d881]
  model=mcl feature=fladby: [multirun/mcl_68330284, mcl_seed0_590ea6d8]
  model=mcl feature=kfd: [multirun/mcl_f3aadea5, mcl_seed0_950b7e13]
  model=mcl feature=logcov: [multirun/mcl_68c822bd, mcl_seed0_8f3c9022]
  model=mcl feature=mcl: [multirun/mcl_7d5e2230, mcl_seed0_d910ec1c]
  model=mcl feature=pca: [multirun/mcl_05220437, mcl_seed0_bbf53db4]
  model=mcl feature=plv: [multirun/mcl_37748839, mcl_seed0_a83b7489]
  model=mcl feature=psd: [multirun/mcl_94147da6, mcl_seed0_ed82a50f]
  model=mcl feature=ratio_bands: [multirun/mcl_859a6f0f, mcl_seed0_c1d71220]
  model=mcl feature=raw: [multirun/mcl_81e7ac8e, mcl_seed0_854c0a56]
  model=mcl feature=waveform: [multirun/mcl_acd68fe5, mcl_seed0_eaf44007]
  model=mcl feature=welch_coh: [multirun/mcl_578727b5, mcl_seed0_99b6e9f6]
  model=mcl feature=welch_psd: [multirun/mcl_54c7cf95, mcl_seed0_86559d67]
  model=mcl scorer=autoencoder: [multirun/mcl_974ec910, mcl_seed0_6b0c694f]
  model=mcl scorer=cosine: [multirun/mcl_d13e5a22, mcl_seed0_e4609985]
  model=mcl scorer=dtw: [multirun/mcl_16950703, mcl_seed0_549e36c0]
  model=mcl scorer=euclidean: [multirun/mcl_d489d53a, mcl_seed0_bf7e5394]
  model=mcl scorer=fusion: [multirun/mcl_156a5c99, mcl_seed0_7bc39f68]
  model=mcl scorer=mahalanobis: [multirun/mcl_c5fef9e8, mcl_seed0_d910ec1c]
  model=mcl scorer=mahalanobis_pca: [multirun/mcl_427335b3, mcl_seed0_a99ebeb6]
  model=mcl scorer=manhattan: [multirun/mcl_0d475227, mcl_seed0_728f8972]
  model=mcl scorer=ocsvm: [multirun/mcl_0a296b19, mcl_seed0_a26580f0]
  model=mcl scorer=ratio: [multirun/mcl_e90aa7f4, mcl_seed0_061872a9]
  model=mcl scorer=sklearn: [multirun/mcl_3c8df62b, mcl_seed0_f890fc33]
  model=mcl_whitened: [multirun/mcl_whitened_b40a4d2c, mcl_whitened_seed0_91447ae7]
  model=mobilenetv2: [multirun/mobilenetv2_31af83a5, mobilenetv2_seed0_b2936a3e]
  model=multichannel_autoencoder: [multirun/multichannel_autoencoder_ba5c4b65, multichannel_autoencoder_seed0_4fb41a12]
  model=ocsvm_dwt: [multirun/ocsvm_dwt_0772462b, ocsvm_dwt_seed0_04d30ca5]
  model=ocsvm_emd: [multirun/ocsvm_emd_82bb56a1, ocsvm_emd_seed0_2679cf38]
  model=ocsvm_pca: [multirun/ocsvm_pca_928c2c7c, ocsvm_pca_seed0_be025c8b]
  model=pca_whitened: [multirun/pca_whitened_b0168fd5, pca_whitened_seed0_36669e53]
  model=plv: [multirun/plv_037a4efe, plv_seed0_23f3776d]
  model=plv_whitened: [multirun/plv_whitened_ea32e8a7, plv_whitened_seed0_0718e89e]
  model=psd: [multirun/psd_64876f88, psd_seed0_7b61810a]
  model=psd_fusion: [multirun/psd_fusion_b755f6f9, psd_fusion_seed0_3e94b2c1]
  model=psd_whitened: [multirun/psd_whitened_99cfa715, psd_whitened_seed0_eeea9fbd]
  model=resnet1d: [multirun/resnet1d_29dacc49, resnet1d_seed0_46488e94]
  model=resnet50: [multirun/resnet50_93425031, resnet50_seed0_845915e7]
  model=timm_encoder: [multirun/timm_encoder_bc7b09c1, timm_encoder_seed0_3331640e]
  model=welch_coh_whitened: [multirun/welch_coh_whitened_a8c3837b, welch_coh_whitened_seed0_ee07c5d1]
  model=welch_psd_whitened: [multirun/welch_psd_whitened_176d4209, welch_psd_whitened_seed0_be9883ce]
  model=xception: [multirun/xception_ca25b77f, xception_seed0_e36e2e66]
  optimizer=adam: [multirun/ca3cf51d, inceptionv3_seed0_ec84f9b4]
  optimizer=adamw: [multirun/efdadc96, inceptionv3_seed0_d5de0a32]
  optimizer=sgd: [multirun/67ba61d6, inceptionv3_seed0_5fda6e84]
  protocol=all_pairs: [multirun/1b9ac516, inceptionv3_seed0_6b3a3ede]
  protocol=cross_run: [multirun/90949b32, inceptionv3_seed0_006fc8bd]
  protocol=cross_session: [multirun/ee7c0982, inceptionv3_seed0_7a01352c]
  protocol=intruders: [multirun/ecc73c83, inceptionv3_seed0_6708c914]
  protocol=random_kfold: [multirun/ae0081fc, inceptionv3_seed0_2597c449]
  protocol=segment_cv: [multirun/9d70f0c0, inceptionv3_seed0_01be5f6e]
  protocol=time_blocked: [multirun/304719fa, inceptionv3_seed0_830aa635]
  protocol=unseen_subjects: [multirun/696e6f1d, inceptionv3_seed0_fc5bf7fc]
  scheduler=constant: [multirun/ed097b39, inceptionv3_seed0_faf95c78]
  scheduler=cosine: [multirun/a31f7cb8, inceptionv3_seed0_451d5b76]
  scheduler=plateau: [multirun/08b22633, inceptionv3_seed0_ba8fd49f]
  trainer=ddp: [multirun/af181986, inceptionv3_seed0_1d52eea4]
  trainer=default: [multirun/2b01edf5, inceptionv3_seed0_830aa635]

