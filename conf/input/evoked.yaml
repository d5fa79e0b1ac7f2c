_target_: eegdl.datamodules.Evoked
window: 0.8  # seconds of a trial, from data.event_offset after its event
baseline: 0.0  # seconds at a trial's start whose mean is subtracted
reject: null  # leave out trials in which a channel's range exceeds this many µV
average: 1  # trials of one class in a sample
batch_size: 64
cache_dir: null  # null is $EEGDL_CACHE, or else ~/.cache/eegdl
num_workers: null  # threads that read ahead what does not fit on the device; null is 2 for a GPU
