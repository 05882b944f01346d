# What each degree of fairness costs, on loans.csv (made-up data).
problem:
  kind: fairness
  data: loans.csv
  label: repaid
  group: sex=Female
  holdout: 0.25
grid:
  problem.kappa: [0.5, 0.8, 0.95]
