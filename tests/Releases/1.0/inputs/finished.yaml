problems:
  - {kind: fairness, data: people.csv, label: ok, group: sex, holdout: 0.2}
  - {kind: neyman-pearson, data: three.libsvm, limits: 1.5, loss: logistic}
solvers:
  - {method: adaptive, batch: 4}
  - {method: sfls, inner: 20, batch: 4}
  - {method: dfls, inner: 20}
  - {method: ynw, inner: 20, batch: 4}
  - {method: guaranteed, batch: 4}
budget: {steps: 50}
