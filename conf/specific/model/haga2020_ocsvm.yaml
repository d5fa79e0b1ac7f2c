# @package _global_
model:
  scorer:
    detector:
      nu: ${thesis.svm.nu}
      gamma: ${thesis.svm.gamma}
      standardize: false
      c: null
thesis:
  table: common_${model.scorer.common}
  feature: ${oc.select:thesis.by_model.${hydra:runtime.choices.model},dwt}
  by_model: {ocsvm_pca: pca, ocsvm_emd: emd}
  svm: ${thesis.${thesis.table}.${thesis.feature}}
