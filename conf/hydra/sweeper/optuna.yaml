# A key takes interval(a,b), int(interval(a,b)), tag(log,...), range(a,b,step) or a list.
# No values are tried twice. The study is kept in optuna.journal, and uses fold 0 by default.
_target_: hydra_plugins.eegdl_sweepers.Optuna
metric: eer  # measured on development data; or rank1, auc, fnmr_at_fmr_1pct, eer_intruders, ...
n_trials: 20  # total number of trials; raise it to extend a finished study
n_jobs: 1  # trials handed to the launcher at a time
seed: 0
params: null  # key: values, as on the command line
