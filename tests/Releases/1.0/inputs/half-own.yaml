problem: {kind: portfolio, limit: 0.05}
solvers:
  - {method: adaptive, batch: 4}
  - {method: sfls, inner: 30, batch: 4}
  - {method: ynw, inner: 30, batch: 4, horizon: 200}
budget: {steps: 70}
