class_paths: [eegdl.datamodules.BandWindows, eegdl.datamodules.CubeCodes, eegdl.datamodules.Evoked, eegdl.datamodules.Windows, eegdl.evaluation.search.elimination.Elimination, eegdl.evaluation.search.nsga2.NSGA2, eegdl.evaluation.search.voting.Voting, eegdl.features.Aperiodic, eegdl.features.BandCoherence, eegdl.features.BandPower, eegdl.features.BurgCoefficients, eegdl.features.Concatenation, eegdl.features.FladbyFeatures, eegdl.features.KatzDimension, eegdl.features.LogCovariance, eegdl.features.LogSpectrum, eegdl.features.MeanCurveLength, eegdl.features.ModeDescriptors, eegdl.features.PhaseLockingValue, eegdl.features.PrincipalAxes, eegdl.features.Waveform, eegdl.features.WaveletEnergies, eegdl.features.WelchCoherence, eegdl.models.Autoencoder, eegdl.models.Classifier, eegdl.models.Embedder, eegdl.models.Fusion, eegdl.models.Matcher, eegdl.networks.augmentation.Augmentation, eegdl.networks.brainprint.Brainprint, eegdl.networks.delay_encoder.DelayEncoder, eegdl.networks.encoders.EEGNet, eegdl.networks.encoders.ResNet1d, eegdl.networks.encoders.TimmEncoder, eegdl.networks.envelopenet.EnvelopeNet, eegdl.networks.small.SmallConvNet, eegdl.objectives.AAM, eegdl.objectives.Adversarial, eegdl.objectives.MetricLoss, eegdl.objectives.SelfSupervised, eegdl.objectives.SupCon, eegdl.protocols.AllPairs, eegdl.protocols.CrossRun, eegdl.protocols.CrossSession, eegdl.protocols.Intruders, eegdl.protocols.RandomKFold, eegdl.protocols.SegmentCV, eegdl.protocols.TimeBlocked, eegdl.protocols.UnseenSubjects, eegdl.recordings.EEGMAT, eegdl.recordings.EEGMMIDB, eegdl.recordings.Folder, eegdl.recordings.MOABB, eegdl.recordings.Muse, eegdl.recordings.Simulated, eegdl.reports.tracking.CSV, eegdl.reports.tracking.TensorBoard, eegdl.reports.tracking.Wandb, eegdl.scoring.Cosine, eegdl.scoring.DTW, eegdl.scoring.Estimator, eegdl.scoring.GreedyFusion, eegdl.scoring.Mahalanobis, eegdl.scoring.Minkowski, eegdl.scoring.OneClass, eegdl.scoring.OneClassSVM, eegdl.scoring.Ratio, eegdl.scoring.Sum, eegdl.training.schedule.warmup_cosine, eegdl.training.trainer.Training, hydra_plugins.eegdl_sweepers.Grid, hydra_plugins.eegdl_sweepers.Optuna, lightning.pytorch.callbacks.EarlyStopping, lightning.pytorch.callbacks.ModelCheckpoint, sklearn.discriminant_analysis.LinearDiscriminantAnalysis, torch.optim.Adam, torch.optim.AdamW, torch.optim.SGD, torch.optim.lr_scheduler.ConstantLR, torch.optim.lr_scheduler.ReduceLROnPlateau]
common_keys: callbacks controls data data._target_ data.channels data.crop data.crop_from data.event_offset data.events data.exclude data.highpass data.interpolate data.notch data.offset data.reference data.runs data.sfreq data.subjects input input._target_ input.batch_size input.cache_dir input.num_workers input.window logger logger._target_ model model._target_ name objective objective._target_ optimizer optimizer._target_ paper protocol protocol._target_ protocol.background_subjects protocol.folds protocol.select_on_probes recipe scheduler scheduler._target_ seed trainer trainer._target_ trainer.accelerator trainer.deterministic trainer.devices trainer.limit_train_batches trainer.max_epochs trainer.max_steps trainer.precision variant
config_keys: {optimize search=elimination: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds search search._target_ search.n_channels search.step, optimize search=nsga2: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds search search._target_ search.generations search.max_channels search.min_tar search.min_trr search.population search.seed, optimize search=nsga2_small: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds search search._target_ search.generations search.max_channels search.min_tar search.min_trr search.population search.seed, optimize search=voting: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds search search._target_ search.generations search.max_channels search.min_tar search.min_trr search.n_channels search.n_intruders search.population search.seed, train background=eegmat: background background.eegmat background.eegmat._target_ background.eegmat.channels background.eegmat.crop background.eegmat.crop_from background.eegmat.event_offset background.eegmat.events background.eegmat.exclude background.eegmat.highpass background.eegmat.interpolate background.eegmat.notch background.eegmat.offset background.eegmat.reference background.eegmat.root background.eegmat.runs background.eegmat.sfreq background.eegmat.subjects background.eegmat.url data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train background=eegmmidb: background background.eegmmidb background.eegmmidb._target_ background.eegmmidb.channels background.eegmmidb.crop background.eegmmidb.crop_from background.eegmmidb.event_offset background.eegmmidb.events background.eegmmidb.exclude background.eegmmidb.highpass background.eegmmidb.interpolate background.eegmmidb.notch background.eegmmidb.offset background.eegmmidb.reference background.eegmmidb.root background.eegmmidb.runs background.eegmmidb.sfreq background.eegmmidb.subjects background.eegmmidb.url data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train background=folder: background background.folder background.folder._target_ background.folder.axes background.folder.channels background.folder.columns background.folder.crop background.folder.crop_from background.folder.event_offset background.folder.events background.folder.exclude background.folder.file_sfreq background.folder.highpass background.folder.interpolate background.folder.manifest background.folder.notch background.folder.offset background.folder.pattern background.folder.reference background.folder.root background.folder.runs background.folder.same_day background.folder.sfreq background.folder.subject_key background.folder.subjects background.folder.unit background.folder.variable data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train background=moabb: background background.moabb background.moabb._target_ background.moabb.channels background.moabb.crop background.moabb.crop_from background.moabb.event_offset background.moabb.events background.moabb.exclude background.moabb.highpass background.moabb.interpolate background.moabb.name background.moabb.notch background.moabb.offset background.moabb.options background.moabb.reference background.moabb.root background.moabb.runs background.moabb.same_day background.moabb.sfreq background.moabb.subjects data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train background=muse: background background.muse background.muse._target_ background.muse.channels background.muse.crop background.muse.crop_from background.muse.event_offset background.muse.events background.muse.exclude background.muse.highpass background.muse.interpolate background.muse.notch background.muse.offset background.muse.reference background.muse.root background.muse.runs background.muse.sfreq background.muse.subjects background.muse.url data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train background=simulated: background background.simulated background.simulated._target_ background.simulated.channels background.simulated.duration background.simulated.interpolate background.simulated.n_sessions background.simulated.runs background.simulated.seed background.simulated.subjects data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train benchmark=eegmat: data.root data.url input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.background_runs protocol.development protocol.enroll_runs protocol.enroll_sessions protocol.lengths protocol.max_training_subjects protocol.n_folds protocol.probe_runs protocol.probe_sessions protocol.refit protocol.seed protocol.session_counts protocol.skip_incomplete protocol.target_fmr protocol.test_subjects score_on, train benchmark=eegmmidb_headband: data.root data.url input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.background_runs protocol.development protocol.enroll_runs protocol.enroll_sessions protocol.lengths protocol.max_training_subjects protocol.n_folds protocol.probe_runs protocol.probe_sessions protocol.refit protocol.seed protocol.session_counts protocol.skip_incomplete protocol.target_fmr protocol.test_subjects score_on, train benchmark=eegmmidb_rest: data.root data.url input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.background_runs protocol.development protocol.enroll_runs protocol.enroll_sessions protocol.lengths protocol.max_training_subjects protocol.n_folds protocol.probe_runs protocol.probe_sessions protocol.refit protocol.seed protocol.session_counts protocol.skip_incomplete protocol.target_fmr protocol.test_subjects score_on, train benchmark=eegmmidb_tasks: data.root data.url input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.background_runs protocol.development protocol.enroll_runs protocol.enroll_sessions protocol.lengths protocol.max_training_subjects protocol.n_folds protocol.probe_runs protocol.probe_sessions protocol.refit protocol.seed protocol.session_counts protocol.skip_incomplete protocol.target_fmr protocol.test_subjects score_on, train benchmark=lee2019_days: data.name data.options data.root data.same_day input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.background_runs protocol.development protocol.enroll_runs protocol.enroll_sessions protocol.lengths protocol.max_training_subjects protocol.n_folds protocol.probe_runs protocol.probe_sessions protocol.refit protocol.seed protocol.session_counts protocol.skip_incomplete protocol.target_fmr protocol.test_subjects score_on, train benchmark=muse: data.root data.url input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.background_runs protocol.development protocol.enroll_runs protocol.enroll_sessions protocol.lengths protocol.max_training_subjects protocol.n_folds protocol.probe_runs protocol.probe_sessions protocol.refit protocol.seed protocol.session_counts protocol.skip_incomplete protocol.target_fmr protocol.test_subjects score_on, train callbacks=best_checkpoint: callbacks.best_checkpoint callbacks.best_checkpoint._target_ callbacks.best_checkpoint.enable_version_counter callbacks.best_checkpoint.filename callbacks.best_checkpoint.mode callbacks.best_checkpoint.monitor callbacks.best_checkpoint.save_weights_only data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train callbacks=early_stopping: callbacks.early_stopping callbacks.early_stopping._target_ callbacks.early_stopping.min_delta callbacks.early_stopping.mode callbacks.early_stopping.monitor callbacks.early_stopping.patience data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train callbacks=none: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train cluster=slurm_gpu: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train cluster=slurm_multi_gpu: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on trainer.num_nodes trainer.strategy, train data=eegmat: data.root data.url input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train data=eegmmidb: data.root data.url input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train data=folder: data.axes data.columns data.file_sfreq data.manifest data.pattern data.root data.same_day data.subject_key data.unit data.variable input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train data=moabb: data.name data.options data.root data.same_day input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train data=muse: data.root data.url input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train data=simulated: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train experiment=esener2023: data.root data.url input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.n_folds protocol.seed score_on, train experiment=esener2023_cpu: data.root data.url input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.n_folds protocol.seed score_on, train experiment=fladby2008: data.root data.url input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.names model.feature.peak_from model.normalize model.scorer model.scorer._target_ model.zone score_on, train experiment=haga2020: data.root data.url input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.levels model.feature.wavelet model.normalize model.scorer model.scorer._target_ model.scorer.common model.scorer.detector model.scorer.detector._target_ model.scorer.detector.c model.scorer.detector.gamma model.scorer.detector.nu model.scorer.detector.standardize model.scorer.threshold model.zone protocol.development protocol.enroll_runs protocol.enroll_sessions protocol.enroll_windows protocol.lengths protocol.n_folds protocol.probe_runs protocol.probe_sessions protocol.probe_windows protocol.seed protocol.session_counts protocol.skip_incomplete score_on search search._target_ search.generations search.max_channels search.min_tar search.min_trr search.population search.seed thesis thesis.by_model thesis.by_model.ocsvm_emd thesis.by_model.ocsvm_pca thesis.common_False thesis.common_False.c thesis.common_False.dwt thesis.common_False.dwt.gamma thesis.common_False.dwt.nu thesis.common_False.emd thesis.common_False.emd.gamma thesis.common_False.emd.nu thesis.common_False.pca thesis.common_False.pca.gamma thesis.common_False.pca.nu thesis.common_True thesis.common_True.c thesis.common_True.dwt thesis.common_True.dwt.gamma thesis.common_True.dwt.nu thesis.common_True.emd thesis.common_True.emd.gamma thesis.common_True.emd.nu thesis.common_True.pca thesis.common_True.pca.gamma thesis.common_True.pca.nu thesis.feature thesis.svm thesis.table, train experiment=larocca2014: data.root data.url input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.band model.feature.imaginary model.feature.segment model.normalize model.scorer model.scorer._target_ model.scorer.ridge model.zone protocol.lengths protocol.n_folds protocol.segment score_on, train experiment=yahyaei2022: data.root data.url input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.lengths protocol.n_folds protocol.segment score_on, train hydra/sweeper=grid: data.drift data.duration data.n_sessions data.seed hydra.sweeper._target_ hydra.sweeper.max_batch_size hydra.sweeper.params input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train hydra/sweeper=optuna: data.drift data.duration data.n_sessions data.seed hydra.sweeper._target_ hydra.sweeper.metric hydra.sweeper.n_jobs hydra.sweeper.n_trials hydra.sweeper.params hydra.sweeper.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train input=bands: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.overlap logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train input=cubecode: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train input=evoked: data.drift data.duration data.n_sessions data.seed input.average input.baseline input.reject logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train input=windows: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train logger=csv: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train logger=tensorboard: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train logger=wandb: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.entity logger.group logger.log_model logger.mode logger.project logger.tags logger.timeout model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=aperiodic: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.band model.feature.fast model.feature.segment model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=aperiodic_whitened: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.band model.feature.fast model.feature.segment model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=ar: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.order model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=ar_whitened: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.order model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=band_ratio: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.names model.feature.peak_from model.normalize model.scorer model.scorer._target_ model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=band_ratio_dtw: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.parts model.normalize model.scorer model.scorer._target_ model.scorer.parts model.scorer.weights model.scorer.widths model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=band_ratio_whitened: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.names model.feature.peak_from model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=brainprint: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.augment model.augment._target_ model.augment.blink model.augment.drop model.augment.gain model.augment.muscle model.augment.noise model.augment.shift model.calibrate model.cohort_share model.confirm model.crop model.encoder model.encoder._target_ model.encoder.n_dims model.encoder.state_weight model.encoder.top model.freeze model.hold_out model.init_from model.keep_back_end model.loss model.lr model.margin model.min_batches model.new_identities model.normalize model.per_person model.scale model.scaling model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=brainprint_v1: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.augment model.augment._target_ model.augment.blink model.augment.drop model.augment.gain model.augment.muscle model.augment.noise model.augment.shift model.calibrate model.cohort_share model.confirm model.crop model.encoder model.encoder._target_ model.encoder.n_dims model.encoder.state_weight model.encoder.top model.freeze model.hold_out model.init_from model.keep_back_end model.loss model.lr model.margin model.min_batches model.new_identities model.normalize model.per_person model.scale model.scaling model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=classifier: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.freeze model.fuse_channels model.init_from model.label_smoothing model.lr model.network model.network._target_ model.pretrained model.scaling model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=cnn_autoencoder: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.band model.normalize model.scorer model.scorer._target_ model.scorer.common model.scorer.detector model.scorer.detector._target_ model.scorer.detector.architecture model.scorer.detector.batch_size model.scorer.detector.c model.scorer.detector.callbacks model.scorer.detector.epochs model.scorer.detector.error model.scorer.detector.lr model.scorer.detector.masked model.scorer.detector.n_latent model.scorer.detector.optimizer model.scorer.detector.scheduler model.scorer.detector.seed model.scorer.threshold model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on search search._target_ search.generations search.max_channels search.min_tar search.min_trr search.population search.seed, train model=coh: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=coh_fusion: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.band model.feature.imaginary model.feature.segment model.normalize model.scorer model.scorer._target_ model.scorer.ridge model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=coh_whitened: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=dtw: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.band model.normalize model.scorer model.scorer._target_ model.scorer.max_templates model.scorer.radius model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=dwt_whitened: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.levels model.feature.wavelet model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=eegnet: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.augment model.augment._target_ model.augment.blink model.augment.drop model.augment.gain model.augment.muscle model.augment.noise model.augment.shift model.calibrate model.cohort_share model.confirm model.crop model.encoder model.encoder._target_ model.encoder.depth model.encoder.n_dims model.encoder.n_filters model.freeze model.hold_out model.init_from model.keep_back_end model.loss model.lr model.margin model.min_batches model.new_identities model.normalize model.per_person model.scale model.scaling model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=efficientnet_b0: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=emd_whitened: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.n_modes model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=encoder: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.augment model.augment._target_ model.augment.blink model.augment.drop model.augment.gain model.augment.muscle model.augment.noise model.augment.shift model.calibrate model.cohort_share model.confirm model.crop model.freeze model.hold_out model.init_from model.keep_back_end model.loss model.lr model.margin model.min_batches model.n_dims model.network model.network._target_ model.new_identities model.normalize model.per_person model.pretrained model.scale model.scaling model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=encoder objective=aam: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.augment model.augment._target_ model.augment.blink model.augment.drop model.augment.gain model.augment.muscle model.augment.noise model.augment.shift model.calibrate model.cohort_share model.confirm model.crop model.freeze model.hold_out model.init_from model.keep_back_end model.loss model.lr model.margin model.min_batches model.n_dims model.network model.network._target_ model.new_identities model.normalize model.per_person model.pretrained model.scale model.scaling model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.weight_decay model.weights objective.margin objective.scale protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=encoder objective=adversarial: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.augment model.augment._target_ model.augment.blink model.augment.drop model.augment.gain model.augment.muscle model.augment.noise model.augment.shift model.calibrate model.cohort_share model.confirm model.crop model.freeze model.hold_out model.init_from model.keep_back_end model.loss model.lr model.margin model.min_batches model.n_dims model.network model.network._target_ model.new_identities model.normalize model.per_person model.pretrained model.scale model.scaling model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.weight_decay model.weights objective.against objective.scale objective.weight protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=encoder objective=metric: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.augment model.augment._target_ model.augment.blink model.augment.drop model.augment.gain model.augment.muscle model.augment.noise model.augment.shift model.calibrate model.cohort_share model.confirm model.crop model.freeze model.hold_out model.init_from model.keep_back_end model.loss model.lr model.margin model.min_batches model.n_dims model.network model.network._target_ model.new_identities model.normalize model.per_person model.pretrained model.scale model.scaling model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.weight_decay model.weights objective.loss objective.loss._target_ objective.miner objective.miner._target_ protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=encoder objective=self_supervised: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.augment model.augment._target_ model.augment.blink model.augment.drop model.augment.gain model.augment.muscle model.augment.noise model.augment.shift model.calibrate model.cohort_share model.confirm model.crop model.freeze model.hold_out model.init_from model.keep_back_end model.loss model.lr model.margin model.min_batches model.n_dims model.network model.network._target_ model.new_identities model.normalize model.per_person model.pretrained model.scale model.scaling model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.weight_decay model.weights objective.scale protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=encoder objective=supcon: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.augment model.augment._target_ model.augment.blink model.augment.drop model.augment.gain model.augment.muscle model.augment.noise model.augment.shift model.calibrate model.cohort_share model.confirm model.crop model.freeze model.hold_out model.init_from model.keep_back_end model.loss model.lr model.margin model.min_batches model.n_dims model.network model.network._target_ model.new_identities model.normalize model.per_person model.pretrained model.scale model.scaling model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.weight_decay model.weights objective.scale protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=envelopenet: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.augment model.augment._target_ model.augment.blink model.augment.drop model.augment.gain model.augment.muscle model.augment.noise model.augment.shift model.calibrate model.cohort_share model.confirm model.crop model.encoder model.encoder._target_ model.encoder.covariances model.encoder.n_blocks model.encoder.n_dims model.encoder.n_filters model.encoder.width model.freeze model.hold_out model.init_from model.keep_back_end model.loss model.lr model.margin model.min_batches model.new_identities model.normalize model.per_person model.scale model.scaling model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=fusion: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.members model.weighted protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=inceptionv3: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=kfd: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=kfd_whitened: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=logcov: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.shrinkage model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=logcov_whitened: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.shrinkage model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl feature=aperiodic: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.band model.feature.fast model.feature.segment model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl feature=ar: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.order model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl feature=coh: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl feature=dwt: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.levels model.feature.wavelet model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl feature=emd: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.n_modes model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl feature=fladby: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.names model.feature.peak_from model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl feature=kfd: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl feature=logcov: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.shrinkage model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl feature=mcl: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl feature=pca: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.n_axes model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl feature=plv: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl feature=psd: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl feature=ratio_bands: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.names model.feature.peak_from model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl feature=raw: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.band model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl feature=waveform: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.band model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl feature=welch_coh: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.band model.feature.imaginary model.feature.segment model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl feature=welch_psd: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.band model.feature.segment model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl scorer=autoencoder: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.common model.scorer.detector model.scorer.detector._target_ model.scorer.detector.architecture model.scorer.detector.batch_size model.scorer.detector.c model.scorer.detector.callbacks model.scorer.detector.epochs model.scorer.detector.error model.scorer.detector.lr model.scorer.detector.masked model.scorer.detector.n_latent model.scorer.detector.optimizer model.scorer.detector.scheduler model.scorer.detector.seed model.scorer.threshold model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl scorer=cosine: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl scorer=dtw: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.max_templates model.scorer.radius model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl scorer=euclidean: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.p model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl scorer=fusion: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.ridge model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl scorer=mahalanobis: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl scorer=mahalanobis_pca: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl scorer=manhattan: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.p model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl scorer=ocsvm: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.common model.scorer.detector model.scorer.detector._target_ model.scorer.detector.c model.scorer.detector.gamma model.scorer.detector.nu model.scorer.detector.standardize model.scorer.threshold model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl scorer=ratio: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl scorer=sklearn: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.estimator model.scorer.estimator._target_ model.scorer.flatten model.scorer.method model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mcl_whitened: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=mobilenetv2: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=multichannel_autoencoder: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.band model.normalize model.scorer model.scorer._target_ model.scorer.common model.scorer.detector model.scorer.detector._target_ model.scorer.detector.architecture model.scorer.detector.batch_size model.scorer.detector.c model.scorer.detector.callbacks model.scorer.detector.epochs model.scorer.detector.error model.scorer.detector.lr model.scorer.detector.masked model.scorer.detector.n_latent model.scorer.detector.optimizer model.scorer.detector.scheduler model.scorer.detector.seed model.scorer.threshold model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on search search._target_ search.generations search.max_channels search.min_tar search.min_trr search.population search.seed, train model=ocsvm_dwt: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.levels model.feature.wavelet model.normalize model.scorer model.scorer._target_ model.scorer.common model.scorer.detector model.scorer.detector._target_ model.scorer.detector.c model.scorer.detector.gamma model.scorer.detector.nu model.scorer.detector.standardize model.scorer.threshold model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on search search._target_ search.generations search.max_channels search.min_tar search.min_trr search.population search.seed, train model=ocsvm_emd: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.n_modes model.normalize model.scorer model.scorer._target_ model.scorer.common model.scorer.detector model.scorer.detector._target_ model.scorer.detector.c model.scorer.detector.gamma model.scorer.detector.nu model.scorer.detector.standardize model.scorer.threshold model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on search search._target_ search.generations search.max_channels search.min_tar search.min_trr search.population search.seed, train model=ocsvm_pca: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.n_axes model.normalize model.scorer model.scorer._target_ model.scorer.common model.scorer.detector model.scorer.detector._target_ model.scorer.detector.c model.scorer.detector.gamma model.scorer.detector.nu model.scorer.detector.standardize model.scorer.threshold model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on search search._target_ search.generations search.max_channels search.min_tar search.min_trr search.population search.seed, train model=pca_whitened: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.n_axes model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=plv: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=plv_whitened: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=psd: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.covariance model.scorer.source model.scorer.variance model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=psd_fusion: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.band model.feature.segment model.normalize model.scorer model.scorer._target_ model.scorer.ridge model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=psd_whitened: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.bands model.feature.log model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=resnet1d: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.augment model.augment._target_ model.augment.blink model.augment.drop model.augment.gain model.augment.muscle model.augment.noise model.augment.shift model.calibrate model.cohort_share model.confirm model.crop model.encoder model.encoder._target_ model.encoder.n_blocks model.encoder.n_dims model.encoder.width model.freeze model.hold_out model.init_from model.keep_back_end model.loss model.lr model.margin model.min_batches model.new_identities model.normalize model.per_person model.scale model.scaling model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=resnet50: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=timm_encoder: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.augment model.augment._target_ model.augment.blink model.augment.drop model.augment.gain model.augment.muscle model.augment.noise model.augment.shift model.calibrate model.cohort_share model.confirm model.crop model.encoder model.encoder._target_ model.encoder.backbone model.encoder.image model.encoder.n_dims model.encoder.pretrained model.freeze model.hold_out model.init_from model.keep_back_end model.loss model.lr model.margin model.min_batches model.new_identities model.normalize model.per_person model.scale model.scaling model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=welch_coh_whitened: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.band model.feature.imaginary model.feature.segment model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=welch_psd_whitened: data.drift data.duration data.n_sessions data.seed input.lowpass input.overlap logger.name model.calibrate model.feature model.feature._target_ model.feature.band model.feature.segment model.normalize model.scorer model.scorer._target_ model.scorer.float32 model.scorer.n_dims model.scorer.ridge model.scorer.weighted model.scorer.whiten model.zone protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train model=xception: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train optimizer=adam: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights optimizer.lr optimizer.weight_decay protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train optimizer=adamw: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights optimizer.lr optimizer.weight_decay protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train optimizer=sgd: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights optimizer.lr optimizer.momentum optimizer.weight_decay protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train protocol=all_pairs: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights score_on, train protocol=cross_run: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.enroll_runs protocol.gap protocol.lengths protocol.probe_runs protocol.skip_incomplete score_on, train protocol=cross_session: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.enroll_sessions protocol.gap protocol.lengths protocol.probe_sessions protocol.session_counts protocol.skip_incomplete score_on, train protocol=intruders: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.enroll_runs protocol.enroll_sessions protocol.enroll_windows protocol.lengths protocol.n_folds protocol.probe_runs protocol.probe_sessions protocol.probe_windows protocol.seed protocol.session_counts protocol.skip_incomplete score_on, train protocol=random_kfold: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.n_folds protocol.seed score_on, train protocol=segment_cv: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.lengths protocol.n_folds protocol.segment score_on, train protocol=time_blocked: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on, train protocol=unseen_subjects: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.background_runs protocol.development protocol.enroll_runs protocol.enroll_sessions protocol.lengths protocol.max_training_subjects protocol.n_folds protocol.probe_runs protocol.probe_sessions protocol.refit protocol.seed protocol.session_counts protocol.skip_incomplete protocol.target_fmr protocol.test_subjects score_on, train scheduler=constant: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds scheduler.factor score_on, train scheduler=cosine: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds scheduler.warmup score_on, train scheduler=plateau: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds scheduler.factor scheduler.mode scheduler.monitor scheduler.patience score_on, train trainer=ddp: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on trainer.num_nodes trainer.strategy, train trainer=default: data.drift data.duration data.n_sessions data.seed input.bands input.filter input.hosvd input.ica_components input.ica_iterations input.overlap input.piece input.ranks input.wica logger.name model.backbone model.freeze model.fuse_channels model.image model.init_from model.label_smoothing model.lr model.optimizer model.pretrained model.scaling model.schedule model.weight_decay model.weights protocol.development protocol.gap protocol.lengths protocol.n_folds score_on}
names:
  eegdl.datamodules.BandWindows:
    __init__: [self, recordings, window=2.0, overlap=0.0, 'bands=((4.0, 8.0), (8.0, 14.0), (14.0, 30.0))', batch_size=64, cache_dir=None, num_workers=None, filter='passband']
    bands: null
    fold: null
    for_fold: [self, fold]
    input_spec: null
    labels: [self, rows, fold=None]
    name: null
    piece: null
    sample_shape: null
    table: null
    test_dataloader: [self]
    train_dataloader: [self]
    val_dataloader: [self]
  eegdl.datamodules.CubeCodes:
    __init__: [self, recordings, run_groups=None, window=2.0, overlap=0.25, 'bands=((0.5, 4.0), (4.0, 8.0), (8.0, 14.0), (14.0, 30.0), (30.0, 48.0))', wica=True, ica_components=8, piece=10.0, ranks=None, batch_size=64, cache_dir=None, num_workers=None, filter='passband', hosvd=True, ica_iterations=10]
    bands: null
    fold: null
    for_fold: [self, fold]
    input_spec: null
    labels: [self, rows, fold=None]
    name: null
    piece: null
    sample_shape: null
    table: null
    test_dataloader: [self]
    train_dataloader: [self]
    val_dataloader: [self]
  eegdl.datamodules.Evoked:
    __init__: [self, recordings, window=0.8, baseline=0.0, reject=None, average=1, batch_size=64, cache_dir=None, num_workers=None]
    bands: null
    fold: null
    for_fold: [self, fold]
    input_spec: null
    labels: [self, rows, fold=None]
    name: null
    piece: null
    sample_shape: null
    table: null
    test_dataloader: [self]
    train_dataloader: [self]
    val_dataloader: [self]
  eegdl.datamodules.Windows:
    __init__: [self, recordings, window=2.0, overlap=0.0, lowpass=None, batch_size=64, cache_dir=None, num_workers=None]
    bands: null
    fold: null
    for_fold: [self, fold]
    input_spec: null
    labels: [self, rows, fold=None]
    name: null
    piece: null
    sample_shape: null
    table: null
    test_dataloader: [self]
    train_dataloader: [self]
    val_dataloader: [self]
  eegdl.embed: [run, recordings, '*sfreq=None', '*channels=None', '*unit=None', '*trust=()', '*device=''cpu''']
  eegdl.errors.InputError: {}
  eegdl.features.Aperiodic:
    __init__: [self, sfreq, 'band=(1, 40)', segment=2.0, fast=True]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
  eegdl.features.BandCoherence:
    __init__: [self, sfreq, 'bands=((12.0, 30.0), (30.0, 45.0))']
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
  eegdl.features.BandPower:
    __init__: [self, sfreq, 'bands=((12.0, 30.0), (30.0, 45.0))', log=False]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
  eegdl.features.BurgCoefficients:
    __init__: [self, sfreq, order=5]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
  eegdl.features.Concatenation:
    __init__: [self, parts]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
  eegdl.features.Feature: {is_pairwise: null, is_signal: null}
  eegdl.features.FladbyFeatures:
    __init__: [self, sfreq, names=None, peak_from=0.0]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
  eegdl.features.KatzDimension:
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
  eegdl.features.LogCovariance:
    __init__: [self, sfreq, 'bands=((1, 8), (8, 13), (13, 30), (30, 50))', shrinkage=0.001]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
  eegdl.features.LogSpectrum:
    __init__: [self, sfreq, 'band=(1, 40)', segment=1.0]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
  eegdl.features.MeanCurveLength:
    __init__: [self, sfreq, bands=None, log=False]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
  eegdl.features.ModeDescriptors:
    __init__: [self, sfreq, n_modes=2]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
  eegdl.features.PhaseLockingValue:
    __init__: [self, sfreq, 'bands=((12.0, 30.0), (30.0, 45.0))']
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
  eegdl.features.PrincipalAxes:
    __init__: [self, n_axes=2]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
  eegdl.features.Waveform:
    __init__: [self, sfreq, band='gamma']
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
  eegdl.features.WaveletEnergies:
    __init__: [self, sfreq, wavelet='bior4.4', levels=5]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
  eegdl.features.WelchCoherence:
    __init__: [self, sfreq, 'band=(1, 40)', segment=1.0, imaginary=False]
    forward: [self, signal]
    is_pairwise: null
    is_signal: null
  eegdl.from_arrays: [signals, subjects, sfreq, '*channels=None', '*sessions=None', '*runs=None', '*events=None', '*unit=''uV''']
  eegdl.from_mne.train_on: [recordings, folder, settings=()]
  eegdl.login.Decision:
    __init__: [self, accepted, person, cause, message, score=None, threshold=None, scores=(), n_left_out=0, retry_after=None]
    n_left_out: null
    score: null
    scores: null
    threshold: null
  eegdl.login.Headset:
    __init__: [self, board, channels=None, '**options']
    record: [self, seconds]
  eegdl.login.Login:
    __init__: [self, run=None, gallery=None, application='default', '*threshold=None', '*replace_model=False', '*trust=()', '*device=''cpu''', '*refuse_replays=None']
    channels: null
    enroll: [self, name, signal, '*sfreq=None', '*channels=None', '*unit=None', '*replace=False', '*add=False', '*force=False']
    enroll_with_report: [self, name, signal, '*sfreq=None', '*channels=None', '*unit=None', '*replace=False', '*add=False', '*force=False']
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
  eegdl.metrics.CMC:
    __init__: [self, max_rank=1, '**kwargs']
  eegdl.metrics.EER:
    __init__: [self, '**kwargs']
  eegdl.metrics.FNMRAtFMR:
    __init__: [self, fmr, '**kwargs']
  eegdl.metrics.MinDCF:
    __init__: [self, p_target=0.01, '**kwargs']
  eegdl.models.Autoencoder:
    __init__: [self, sfreq, architecture, error='profile', c=6.0, n_latent=16, epochs=8, batch_size=16, lr=0.001, seed=0, optimizer=None, scheduler=None, callbacks=None, masked=True]
    diagnostics: [detectors]
    fit: [self, features]
    forget: [self]
    forward: [self, features]
    losses: null
    min_windows: null
    stores_features: null
  eegdl.models.Classifier:
    __init__: [self, input_spec, n_subjects, backbone='', pretrained=False, image='spectrum', fuse_channels=False, optimizer='adamw', lr=0.002, schedule='cosine', weight_decay=0.05, label_smoothing=0.05, network=None, scaling='standardize', freeze=False, scheduler=None, init_from=None, weights=None]
    configure_optimizers: [self]
    diagnostics: [self]
    embed: [self, inputs]
    enroll: [self, embedded]
    enrolls_independently: null
    enrolls_unseen_subjects: null
    finish_training: [self, data, device]
    forward: [self, inputs]
    has_fixed_embedding: null
    is_calibrated: null
    is_trainable: null
    load_from_checkpoint: null
    margins: [self, scores]
    merged_template: [self, first, second, share]
    min_windows: null
    pools_people: null
    prepare_training: [self, data, device]
    probe_of: [self, windows]
    quality: [self, embeddings]
    raise_threshold: [self, margin]
    reenroll: [self, people]
    refit: [self, data, device]
    refits: null
    score: [self, embeddings]
    selects_threshold: null
    stores_signal: null
    template_of: [self, embeddings]
    thresholds: null
    trainable_part: null
    training_precision: [self, device]
    training_step: [self, batch]
    validation_step: [self, batch]
    with_templates: [self, templates]
  eegdl.models.Embedder:
    __init__: [self, encoder=None, scorer=None, 'augment=functools.partial(<class ''eegdl.networks.augmentation.Augmentation''>, gain=0.05)', loss='supcon', margin=0.2, scale=16.0, per_person=2, lr=0.01, weight_decay=0.01, normalize=True, calibrate=False, network=None, input_spec=None, n_dims=128, scaling='whiten', pretrained=False, freeze=False, optimizer=None, scheduler=None, n_training_subjects=None, confirm=False, cohort_share=0.05, objective=None, crop=True, new_identities=True, min_batches=100, hold_out=False, init_from=None, weights=None, keep_back_end=False]
    configure_optimizers: [self]
    diagnostics: [self]
    embed: [self, inputs]
    enroll: [self, embedded]
    enrolls_independently: null
    enrolls_unseen_subjects: null
    finish_training: [self, data, device]
    forward: [self, inputs]
    has_fixed_embedding: null
    is_calibrated: null
    is_trainable: null
    load_from_checkpoint: null
    loss: null
    margins: [self, scores]
    merged_template: [self, first, second, share]
    min_windows: null
    pools_people: null
    prepare_training: [self, data, device]
    probe_of: [self, windows]
    quality: [self, embeddings]
    raise_threshold: [self, margin]
    reenroll: [self, people]
    refit: [self, data, device]
    refits: null
    score: [self, embeddings]
    selects_threshold: null
    stores_signal: null
    template_of: [self, embeddings]
    thresholds: null
    trainable_part: null
    training_precision: [self, device]
    training_step: [self, batch]
    validation_step: [self, batch]
    with_templates: [self, templates]
  eegdl.models.Matcher:
    __init__: [self, input_spec, feature, scorer, zone=None, normalize=False, calibrate=False]
    configure_optimizers: [self]
    diagnostics: [self]
    embed: [self, inputs]
    enroll: [self, embedded]
    enrolls_independently: null
    enrolls_unseen_subjects: null
    finish_training: [self, data, device]
    forward: [self, inputs]
    has_fixed_embedding: null
    is_calibrated: null
    is_trainable: null
    load_from_checkpoint: null
    margins: [self, scores]
    merged_template: [self, first, second, share]
    min_windows: null
    pools_people: null
    prepare_training: [self, data, device]
    probe_of: [self, windows]
    quality: [self, embeddings]
    raise_threshold: [self, margin]
    reenroll: [self, people]
    refit: [self, data, device]
    refits: null
    score: [self, embeddings]
    selects_threshold: null
    stores_signal: null
    template_of: [self, embeddings]
    thresholds: null
    trainable_part: null
    training_precision: [self, device]
    training_step: [self, '*args', '**kwargs']
    validation_step: [self, '*args', '**kwargs']
    with_templates: [self, templates]
  eegdl.models.Model:
    configure_optimizers: [self]
    diagnostics: [self]
    embed: [self, inputs]
    enroll: [self, embedded]
    enrolls_independently: null
    enrolls_unseen_subjects: null
    finish_training: [self, data, device]
    forward: [self, inputs]
    has_fixed_embedding: null
    is_calibrated: null
    is_trainable: null
    load_from_checkpoint: null
    margins: [self, scores]
    merged_template: [self, first, second, share]
    min_windows: null
    pools_people: null
    prepare_training: [self, data, device]
    probe_of: [self, windows]
    quality: [self, embeddings]
    raise_threshold: [self, margin]
    reenroll: [self, people]
    refit: [self, data, device]
    refits: null
    score: [self, embeddings]
    selects_threshold: null
    stores_signal: null
    template_of: [self, embeddings]
    thresholds: null
    trainable_part: null
    training_precision: [self, device]
    training_step: [self, '*args', '**kwargs']
    validation_step: [self, '*args', '**kwargs']
    with_templates: [self, templates]
  eegdl.objectives.AAM:
    __init__: [self, n_dims, n_subjects, margin=0.2, scale=16.0]
    forward: [self, encoder, batch]
  eegdl.objectives.Adversarial:
    __init__: [self, n_dims, n_sessions, n_runs, against='auto', weight=0.3, scale=16.0]
    forward: [self, encoder, batch]
    takes_new_identities: null
  eegdl.objectives.Batch:
    __init__: [self, signal, subject, session, run, cohort, event, recording]
    of: null
    to: [self, '*arguments', '**options']
  eegdl.objectives.MetricLoss:
    __init__: [self, n_dims, loss, miner=None, n_subjects=None]
    forward: [self, encoder, batch]
  eegdl.objectives.SelfSupervised:
    __init__: [self, n_recordings, scale=16.0]
    forward: [self, encoder, batch]
    uses_subjects: null
  eegdl.objectives.SupCon:
    __init__: [self, scale=16.0]
    forward: [self, encoder, batch]
  eegdl.protocols.AllPairs:
    __init__: [self, folds=None, background_subjects=None, select_on_probes=False]
    lengths: null
    name: null
    needs: [self, subject, run]
    session_counts: null
    sides: [self, table]
    skip_incomplete: null
    split: [self, table]
    target_fmr: null
  eegdl.protocols.CrossRun:
    __init__: [self, enroll_runs=None, probe_runs=None, folds=None, gap=2.0, development=0.1, background_subjects=None, select_on_probes=False, 'lengths=(2, 4, 10, 30)', skip_incomplete=False]
    lengths: null
    name: null
    needs: [self, subject, run]
    runs: null
    session_counts: null
    sessions: null
    sides: [self, table]
    skip_incomplete: null
    split: [self, table]
    target_fmr: null
  eegdl.protocols.CrossSession:
    __init__: [self, enroll_sessions=None, probe_sessions=None, folds=None, gap=2.0, development=0.1, background_subjects=None, select_on_probes=False, 'lengths=(2, 4, 10, 30)', 'session_counts=(1, 2, 4, 8)', skip_incomplete=False]
    lengths: null
    name: null
    needs: [self, subject, run]
    runs: null
    session_counts: null
    sessions: null
    sides: [self, table]
    skip_incomplete: null
    split: [self, table]
    target_fmr: null
  eegdl.protocols.Intruders:
    __init__: [self, enroll_runs=None, probe_runs=None, enroll_sessions=None, probe_sessions=None, enroll_windows=None, probe_windows=None, n_folds=4, folds=None, development=0.0, seed=0, background_subjects=None, select_on_probes=False, 'lengths=(2, 4, 10, 30)', 'session_counts=(1, 2, 4, 8)', skip_incomplete=False]
    lengths: null
    name: null
    needs: [self, subject, run]
    runs: null
    session_counts: null
    sessions: null
    sides: [self, table]
    skip_incomplete: null
    split: [self, table]
    target_fmr: null
  eegdl.protocols.RandomKFold:
    __init__: [self, n_folds=5, folds=None, development=0.1, seed=0, background_subjects=None, select_on_probes=False]
    lengths: null
    name: null
    needs: [self, subject, run]
    session_counts: null
    sides: [self, table]
    skip_incomplete: null
    split: [self, table]
    target_fmr: null
  eegdl.protocols.SegmentCV:
    __init__: [self, n_folds=6, folds=None, segment=10.0, background_subjects=None, select_on_probes=False, 'lengths=(2, 4, 10, 30)']
    lengths: null
    name: null
    needs: [self, subject, run]
    session_counts: null
    sides: [self, table]
    skip_incomplete: null
    split: [self, table]
    target_fmr: null
  eegdl.protocols.TimeBlocked:
    __init__: [self, n_folds=5, folds=None, gap=2.0, development=0.1, background_subjects=None, select_on_probes=False, 'lengths=(2, 4, 10, 30)']
    lengths: null
    name: null
    needs: [self, subject, run]
    session_counts: null
    sides: [self, table]
    skip_incomplete: null
    split: [self, table]
    target_fmr: null
  eegdl.protocols.UnseenSubjects:
    __init__: [self, enroll_runs=None, probe_runs=None, background_runs=None, enroll_sessions=None, probe_sessions=None, test_subjects=None, n_folds=4, folds=None, development=0.2, target_fmr=0.01, 'lengths=(2, 4, 10, 30)', seed=0, background_subjects=None, select_on_probes=False, 'session_counts=(1, 2, 4, 8)', skip_incomplete=False, refit=True, max_training_subjects=None]
    lengths: null
    name: null
    needs: [self, subject, run]
    runs: null
    session_counts: null
    sessions: null
    sides: [self, table]
    skip_incomplete: null
    split: [self, table]
    target_fmr: null
  eegdl.recordings.EEGMAT:
    __init__: [self, root=None, subjects=None, runs=None, channels=None, sfreq=None, url=None, crop=None, exclude=None, offset='auto', highpass=None, notch=None, reference=None, interpolate=False, events=None, event_offset=0.0, crop_from=None]
    crop_from: null
    event_offset: null
    events: null
    interpolate: null
    load: [self, fallback_runs=None, needs=<function>, allow_missing=False]
    name: null
    same_day: null
  eegdl.recordings.EEGMMIDB:
    __init__: [self, root=None, subjects=None, runs=None, channels=None, sfreq=None, 'url=''https://physionet.org/files/eegmmidb/1.0.0/''', crop=None, exclude=None, offset='keep', highpass=None, notch=None, reference=None, interpolate=False, events=None, event_offset=0.0, crop_from=None]
    crop_from: null
    event_offset: null
    events: null
    interpolate: null
    load: [self, fallback_runs=None, needs=<function>, allow_missing=False]
    name: null
    same_day: null
  eegdl.recordings.Folder:
    __init__: [self, root=None, subjects=None, runs=None, channels=None, sfreq=None, pattern=None, manifest=None, file_sfreq=None, unit=None, columns=None, variable=None, events=None, event_offset=0.0, offset='auto', highpass=None, notch=None, reference=None, crop=None, exclude=None, same_day=None, axes=None, interpolate=False, crop_from=None, subject_key=None]
    crop_from: null
    event_offset: null
    events: null
    interpolate: null
    load: [self, fallback_runs=None, needs=<function>, allow_missing=False]
    name: null
    same_day: null
  eegdl.recordings.MOABB:
    __init__: [self, name=None, options=None, root=None, subjects=None, runs=None, channels=None, sfreq=None, events=None, event_offset=0.0, same_day=None, crop=None, exclude=None, offset='auto', highpass=None, notch=None, reference=None, interpolate=False, crop_from=None]
    crop_from: null
    event_offset: null
    events: null
    interpolate: null
    load: [self, fallback_runs=None, needs=<function>, allow_missing=False]
    same_day: null
  eegdl.recordings.Muse:
    __init__: [self, root=None, subjects=None, runs=None, channels=None, sfreq=None, url=None, crop=None, exclude=None, offset='auto', highpass=None, notch=None, reference=None, interpolate=False, events=None, event_offset=0.0, crop_from=None]
    crop_from: null
    event_offset: null
    events: null
    interpolate: null
    load: [self, fallback_runs=None, needs=<function>, allow_missing=False]
    name: null
    same_day: null
  eegdl.recordings.Recording:
    __init__: [self, subject, session, run, sfreq, channels, n_times, name, fingerprint, read, signature='', bad=(), events=None, flaws=<factory>, start_time=None, origin=None, event_names=(), markers=<factory>, skipped=0.0, 'cleaning=Cleaning(offset=''keep'', highpass=None, notch=None, reference=())']
    bad: null
    crop: [self, start, stop]
    events: null
    interpolate: [self, channels]
    signal: null
    start_time: null
  eegdl.recordings.Simulated:
    __init__: [self, subjects=None, runs=None, channels=None, sfreq=None, n_sessions=2, duration=60.0, drift=1.0, seed=0, crop=None, exclude=None, offset='keep', highpass=None, notch=None, reference=None, interpolate=False, events=None, event_offset=0.0, crop_from=None]
    crop_from: null
    event_offset: null
    events: null
    interpolate: null
    load: [self, fallback_runs=None, needs=<function>, allow_missing=False]
    name: null
    same_day: null
  eegdl.run_experiment: [recordings, protocol, model, inputs=<class 'eegdl.datamodules.windows.Windows'>, '*seed=0', '*max_epochs=8', '*logger=None', '*background=None', '*controls=True', '**trainer']
  eegdl.runs.saved_model.load_model: [folder, trust=(), '**changes']
  eegdl.scoring.Cosine:
    __init__: [self, whiten=True, n_dims=400, ridge=0.01, weighted=False, float32=False]
    compare: [self, reduced]
    diagnostics: [self]
    enroll: [self, people, development=None, background=None]
    enrolls_independently: null
    forget: [self]
    forward: [self, features]
    get_templates: [self]
    merged_template: [self, first, second, share]
    min_windows: null
    pools_people: null
    quality: [self, features]
    reduce: [self, features]
    stores_features: null
    template_of: [self, features]
    with_templates: [self, templates]
  eegdl.scoring.DTW:
    __init__: [self, radius=0.05, max_templates=5]
    compare: [self, reduced]
    diagnostics: [self]
    enroll: [self, people, development=None, background=None]
    enrolls_independently: null
    forget: [self]
    forward: [self, features]
    get_templates: [self]
    merged_template: [self, first, second, share]
    min_windows: null
    pools_people: null
    quality: [self, features]
    reduce: [self, features]
    stores_features: null
    template_of: [self, features]
    with_templates: [self, templates]
  eegdl.scoring.Estimator:
    __init__: [self, estimator, method='auto', flatten=None, trust=()]
    compare: [self, reduced]
    diagnostics: [self]
    enroll: [self, people, development=None, background=None]
    enrolls_independently: null
    forget: [self]
    forward: [self, features]
    get_templates: [self]
    merged_template: [self, first, second, share]
    min_windows: null
    pools_people: null
    quality: [self, features]
    reduce: [self, features]
    stores_features: null
    template_of: [self, features]
    with_templates: [self, templates]
  eegdl.scoring.GreedyFusion:
    __init__: [self, ridge=0.001]
    compare: [self, reduced]
    diagnostics: [self]
    enroll: [self, people, development=None, background=None]
    enrolls_independently: null
    forget: [self]
    forward: [self, features]
    get_templates: [self]
    merged_template: [self, first, second, share]
    min_windows: null
    pools_people: null
    quality: [self, features]
    reduce: [self, features]
    stores_features: null
    template_of: [self, features]
    with_templates: [self, templates]
  eegdl.scoring.Labelled: {features: null, labels: null}
  eegdl.scoring.Mahalanobis:
    __init__: [self, covariance='total', variance=1.0, source='enroll']
    compare: [self, reduced]
    diagnostics: [self]
    enroll: [self, people, development=None, background=None]
    enrolls_independently: null
    forget: [self]
    forward: [self, features]
    get_templates: [self]
    merged_template: [self, first, second, share]
    min_windows: null
    pools_people: null
    quality: [self, features]
    reduce: [self, features]
    stores_features: null
    template_of: [self, features]
    with_templates: [self, templates]
  eegdl.scoring.Minkowski:
    __init__: [self, p=2.0]
    compare: [self, reduced]
    diagnostics: [self]
    enroll: [self, people, development=None, background=None]
    enrolls_independently: null
    forget: [self]
    forward: [self, features]
    get_templates: [self]
    merged_template: [self, first, second, share]
    min_windows: null
    pools_people: null
    quality: [self, features]
    reduce: [self, features]
    stores_features: null
    template_of: [self, features]
    with_templates: [self, templates]
  eegdl.scoring.OneClass:
    __init__: [self, detector, common=False, threshold='own']
    add_user: [self, features]
    compare: [self, reduced]
    diagnostics: [self]
    enroll: [self, people, development=None, background=None]
    enrolls_independently: null
    forget: [self]
    forward: [self, features]
    get_templates: [self]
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
    with_templates: [self, templates]
  eegdl.scoring.OneClassSVM:
    __init__: [self, nu=0.1, gamma=0.1, standardize=True, c=None]
    diagnostics: [detectors]
    fit: [self, features]
    forget: [self]
    forward: [self, features]
    min_windows: null
    stores_features: null
  eegdl.scoring.Ratio:
    __init__: [self]
    compare: [self, reduced]
    diagnostics: [self]
    enroll: [self, people, development=None, background=None]
    enrolls_independently: null
    forget: [self]
    forward: [self, features]
    get_templates: [self]
    merged_template: [self, first, second, share]
    min_windows: null
    pools_people: null
    quality: [self, features]
    reduce: [self, features]
    stores_features: null
    template_of: [self, features]
    with_templates: [self, templates]
  eegdl.scoring.Scorer:
    __init__: [self, '*fitted']
    compare: [self, reduced]
    diagnostics: [self]
    enroll: [self, people, development=None, background=None]
    enrolls_independently: null
    forget: [self]
    forward: [self, features]
    get_templates: [self]
    merged_template: [self, first, second, share]
    min_windows: null
    pools_people: null
    quality: [self, features]
    reduce: [self, features]
    stores_features: null
    template_of: [self, features]
    with_templates: [self, templates]
  eegdl.scoring.Sum:
    __init__: [self, parts, widths, weights=None]
    compare: [self, reduced]
    diagnostics: [self]
    enroll: [self, people, development=None, background=None]
    enrolls_independently: null
    forget: [self]
    forward: [self, features]
    get_templates: [self]
    merged_template: [self, first, second, share]
    min_windows: null
    pools_people: null
    quality: [self, features]
    reduce: [self, features]
    stores_features: null
    template_of: [self, features]
    with_templates: [self, templates]
sweep_folders: {hydra/sweeper=optuna model=eegnet: multirun/eegnet_fb110e5a, model=mcl: multirun/mcl_a673d7d8, seed=0 experiment=haga2020 logger=csv: multirun/haga2020_04345dc7}
