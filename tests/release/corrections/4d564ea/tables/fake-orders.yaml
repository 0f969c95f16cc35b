- corrects: 'Folds were drawn by row, so the cross-validation rewarded remembering a seller''s rows.'
  values:
    quality.auc: {filled: 2, sum: 1.99861964, size: 1.99861964, weighted: 1.44792992}
    quality.average_precision: {filled: 2, sum: 1.99033288, size: 1.99033288, weighted: 1.44108723}
