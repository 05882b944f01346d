# Submitted and never run: sampled points, halving, and the default budget.
problem: {kind: inventory, pairs: 4}
solver: {batch: 2}
grid:
  tau: {from: 0.1, to: 10, scale: log}
  inner: {from: 500, to: 2000}
search: {sampling: sobol, points: 4, seed: 3}
tuning: {steps: 2000, strategy: halving, rungs: 2}
