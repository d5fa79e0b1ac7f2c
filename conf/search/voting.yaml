# NSGA-II for each development user, then a vote on the channels (Haga 2020, sections 5.1 and 5.2).
# A common model has one search for each of the two splits into users and intruders.
defaults:
  - nsga2
  - _self_

_target_: eegdl.evaluation.search.voting.Voting
n_channels: 2  # keep the channels with the most votes
n_intruders: 10  # for each user's search
