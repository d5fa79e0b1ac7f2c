# The population and generations are those of Haga 2020.
_target_: eegdl.evaluation.search.nsga2.NSGA2
population: 100
generations: 50
max_channels: null  # this and the next two are constraints; the search fails if no candidate meets them
min_tar: 0.0  # on development data
min_trr: 0.0
seed: ${seed}
