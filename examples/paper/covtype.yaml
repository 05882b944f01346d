# Figure 2. 'sfls paper' looks for the data in its --data folder, plain or compressed, and then beside this file.
# Data: https://www.csie.ntu.edu.tw/~cjlin/libsvmtools/datasets/multiclass.html#covtype
problem:
  kind: neyman-pearson
  data: covtype
  objective_class: 1
  scale: maxabs               # Unscaled, no method makes progress.
solvers:                      # The batch is per class: about 1,000 rows a step in all.
  - {method: sfls, theta: 1.1, tau: 0.05, inner: 100, batch: 142, level: 7}
  - {method: ynw, batch: 142}
  - {method: dfls, tau: 0.05, inner: 100, level: 7}
budget: {passes: 100}
