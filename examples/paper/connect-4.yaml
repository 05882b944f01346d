# Figure 2. 'sfls paper' looks for the data in its --data folder, plain or compressed, and then beside this file.
# Data: https://www.csie.ntu.edu.tw/~cjlin/libsvmtools/datasets/multiclass.html#connect-4
problem:
  kind: neyman-pearson
  data: connect-4
  objective_class: 1
solvers:                      # The batch is per class: about 1,000 rows a step in all.
  - {method: sfls, theta: 1.1, tau: 0.05, inner: 100, batch: 333, level: 3, check: all}
  - {method: ynw, batch: 333, check: all}
  - {method: dfls, tau: 0.05, inner: 100, level: 3}
budget: {passes: 200}
