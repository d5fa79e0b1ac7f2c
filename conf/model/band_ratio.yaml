# @package _global_
# Matcher: band powers, compared by their ratios (Fladby 2008)
defaults:
  - /matcher
  - /feature: ratio_bands
  - /scorer: ratio
