# Figure 3. 'sfls paper' looks for the data in its --data folder, plain or compressed, and then beside this file.
# Data: https://www.csie.ntu.edu.tw/~cjlin/libsvmtools/datasets/binary.html#a9a
name: a9a by feature 71
problem:
  kind: fairness
  data: a9a
  constraint_data: a9a.t
  group: 71                   # The paper's group of 1,561 rows. It calls them female, but this feature is race: Black.
solvers:
  - {method: sfls, theta: 1.1, tau: 0.1, inner: 300, batch: 500, level: 1, check: all}
  - {method: ynw, batch: 500, check: all}
  - {method: dfls, tau: 0.1, inner: 100, level: 1}
budget: {passes: 300}
