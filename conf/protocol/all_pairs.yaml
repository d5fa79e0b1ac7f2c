_target_: eegdl.protocols.AllPairs
folds: null
background_subjects: null  # people who only lend their data, and are neither enrolled nor probed
select_on_probes: false  # true leaks, as some papers do
