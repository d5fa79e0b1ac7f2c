# @package _global_
protocol:
  development: 0.3  # the subjects on whom a search runs
