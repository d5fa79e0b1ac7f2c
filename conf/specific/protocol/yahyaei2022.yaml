# @package _global_
protocol:
  select_on_probes: true  # the thesis ranks channels on all six folds
