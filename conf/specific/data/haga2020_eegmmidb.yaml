# @package _global_
# Chosen by search=voting on other people: see docs/appendix/one_class.md.
data:
  channels: [T9, P7]
