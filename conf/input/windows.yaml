_target_: eegdl.datamodules.Windows
window: 2.0  # seconds
overlap: 0.0  # fraction of a window
lowpass: null  # Hz, applied to each window separately
batch_size: 64
cache_dir: null  # null is $EEGDL_CACHE, or else ~/.cache/eegdl
num_workers: null  # threads that read ahead what does not fit on the device; null is 2 for a GPU
