- corrects: 'A reason said ''times the usual'' without saying whose. The scores are the same; their weights come from the rows'' text.'
  values:
    events: {rows: 262568, digest: xc81507f5}
    events.saliency: {filled: 262568, sum: 5562.10072, size: 5562.10072, weighted: 2776.70553}
    events.reason: {filled: 25, distinct: 18, digest: x9b1053a0}
