# Run to 70 steps, then extended to 200: every trial stands at a checkpoint inside an oracle call.
problems:
  - {kind: fairness, data: people.csv, label: ok, group: sex=F, kappa: 0.8}
  - {kind: neyman-pearson, data: three.libsvm, limits: 1.2}
solvers:
  - {method: adaptive, batch: 4}
  - {method: sfls, inner: 30, batch: 4}
  - {method: dfls, inner: 30}
  - {method: ynw, inner: 30, batch: 4}
  - {method: guaranteed, inner: 30, batch: 4}
budget: {steps: 70}
