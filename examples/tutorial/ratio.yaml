# What each degree of fairness costs, on loans.csv (made-up data).
problem:
  kind: classifier
  data: loans.csv
  label: repaid
  require: ratio(positive_rate(sex)) >= limit
  holdout: 0.25
grid:
  problem.limit: [0.8, 0.9, 0.95, 0.99]
