# An ordering policy for perishable stock, with a proved bound on the least cost, at two costs of waste. It needs no data:
#
#   sfls sweep examples/inventory.yaml
#
problem:
  kind: inventory
  pairs: all               # every state and order
grid:
  problem.disposal: [5, 10]
