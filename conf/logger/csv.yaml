_target_: eegdl.tracking.CSV
name: logs
