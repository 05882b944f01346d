# The paper's tuning protocol: turn down as few good loans as can be, under a limit on approving bad ones. The data is made up.
#
#   sfls sweep examples/loans.yaml
#
problem:
  kind: neyman-pearson
  data: tutorial/loans.csv
  label: repaid
  drop: [applicant_id, years_employed]
  objective_class: "yes"   # minimise the loss on loans that were repaid
  limits: 0.5              # with the loss on the others at most this
solver: {method: sfls, batch: 32}
grid:
  theta: [1.05, 1.5, 3]
  tau: [0.1, 0.3, 1, 3, 10]
  inner: [30, 100, 300]
tuning: {passes: 100}      # every point gets this short run
budget: {passes: 2000}     # and the winner goes on to this
