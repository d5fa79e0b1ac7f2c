_target_: eegdl.datamodules.Windows
window: 2.0  # seconds
overlap: 0.0  # share of a window
lowpass: null  # Hz, applied to each window alone
batch_size: 64
cache_dir: null  # $EEGDL_CACHE, or else ~/.cache/eegdl
