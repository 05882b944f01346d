# The paper's tuning protocol: turn down as few good loans as can be, under a limit on approving bad ones. The data is made up.
#
#   sfls sweep examples/loans.yaml
#
problem:
  kind: neyman-pearson
  data: tutorial/loans.csv
  label: repaid
  drop: [applicant_id]
  objective_class: "yes"   # minimise the loss on loans that were repaid
  limits: 0.5              # with the loss on the others at most this
solver: {method: sfls, batch: 32}
grid:
  theta: [1.1, 5, 25]
  tau: [0.01, 0.1, 1]
  inner: [3, 10, 100]
tuning: {passes: 100}      # every point gets this short run
budget: {passes: 2000}     # and the winner goes on to this
