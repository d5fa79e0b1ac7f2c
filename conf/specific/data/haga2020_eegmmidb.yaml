# @package _global_
# Chosen by search=voting on other people: see docs/results/one_class.md.
data:
  channels: [T9, P7]
