# The paper's tuning protocol on its perishable-inventory problem. It needs no data:
#
#   sfls sweep examples/inventory.yaml
#
problem:
  kind: inventory
  pairs: 500               # sampled states and orders; each gives one constraint
solver: {method: sfls, batch: 100}
grid:
  theta: [1.1, 2]
  tau: [0.5, 2, 5, 20, 50]
  inner: [50, 100, 200]
tuning: {steps: 2000}      # every point gets this short run
budget: {steps: 20000}     # and the winner goes on to this
