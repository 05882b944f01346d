# Figure 1: three instances of the perishable-inventory program. They need no data.
problems:
  - {kind: inventory, holding: 2, disposal: 10, backlog: 10}
  - {kind: inventory, holding: 5, disposal: 10, backlog: 8}
  - {kind: inventory, holding: 2, disposal: 5, backlog: 10}
solvers:
  - {method: sfls, theta: 1.1, tau: 5, inner: 200, batch: 100}
  - {method: ynw, inner: 200, batch: 100}
budget: {outer: 100}
