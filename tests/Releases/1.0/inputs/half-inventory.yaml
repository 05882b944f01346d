problem: {kind: inventory, pairs: 4}
solvers:
  - {method: adaptive, batch: 4}
  - {method: sfls, inner: 30, batch: 4, oracle: smd}
  - {method: ynw, inner: 30, batch: 4, horizon: 200}
  - {method: guaranteed, batch: 4}
budget: {steps: 70}
