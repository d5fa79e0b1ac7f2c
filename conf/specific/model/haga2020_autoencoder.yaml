# @package _global_
model:
  scorer:
    detector:
      masked: false
      error: mean
      c: ${thesis.${thesis.table}.c}
thesis:
  table: common_${model.scorer.common}
