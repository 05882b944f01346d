# No budget, so each trial gets its method's default.
problems:
  - {kind: fairness, data: two.libsvm, group: 1}
  - {kind: inventory, pairs: pairs.csv}
  - {kind: portfolio}
solvers:
  - {method: sfls, inner: 2000, batch: 2}
  - {method: ynw, inner: 2000, batch: 2}
  - {method: adaptive, batch: 2}
