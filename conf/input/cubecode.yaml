_target_: eegdl.datamodules.CubeCodes
window: 2.0  # seconds
overlap: 0.25  # fraction of a window
bands: [[0.5, 4], [4, 8], [8, 14], [14, 30], [30, 48]]  # Hz; gamma ends below the mains hum
filter: passband  # or narrow, which is release 0.1's
wica: true
ica_components: 8
ica_iterations: 10
piece: 10.0  # length in seconds of the pieces that wICA cleans
hosvd: true  # false gives the plain tensor
ranks: null  # [time, bands, runs] truncates the HOSVD
batch_size: 64
cache_dir: null  # null is $EEGDL_CACHE, or else ~/.cache/eegdl
num_workers: null  # threads that read ahead what does not fit on the device; null is 2 for a GPU
