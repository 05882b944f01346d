# Figure 2. 'sfls paper' looks for the data in its --data folder, plain or compressed, and then beside this file.
# Data: https://www.csie.ntu.edu.tw/~cjlin/libsvmtools/datasets/multiclass.html#news20
problem:
  kind: neyman-pearson
  data: news20
  objective_class: 1
solvers:                      # The batch is per class: about 1,000 rows a step in all.
  - {method: sfls, theta: 1.1, tau: 1, inner: 100, batch: 50, level: 20, check: all}
  - {method: ynw, batch: 50, check: all}
  - {method: dfls, tau: 1, inner: 100, level: 20}
budget: {passes: 200}
