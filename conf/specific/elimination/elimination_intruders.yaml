# @package _global_
protocol:
  development: 0.0  # elimination needs no subjects of its own
