_target_: eegdl.datamodules.BandWindows
window: 2.0  # seconds
overlap: 0.0  # fraction of a window
bands: [[4, 8], [8, 14], [14, 30]]  # Hz
filter: passband  # or narrow, which is release 0.1's
batch_size: 64
cache_dir: null  # null is $EEGDL_CACHE, or else ~/.cache/eegdl
num_workers: null  # threads that read ahead what does not fit on the device; null is 2 for a GPU
