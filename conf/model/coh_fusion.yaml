# @package _global_
# Matcher: coherence of selected channel pairs (La Rocca 2014)
defaults:
  - /matcher
  - /feature: welch_coh
  - /scorer: fusion
