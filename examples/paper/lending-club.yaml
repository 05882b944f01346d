# Figure 3. 'sfls paper' looks for the data in its --data folder, plain or compressed, and then beside this file.
# Data: https://www.openintro.org/data/index.php?data=loans_full_schema
#
# These 10,000 loans stand in for the paper's Lending Club file, which is not available. The label is ours: whether a
# loan was graded A or B. The columns that give the grade away, or were only known afterwards, are dropped.
name: Lending Club (stand-in), grade A or B
problem:
  kind: fairness
  data: loans_full_schema.csv
  label: grade
  positive: [A, B]
  group: homeownership=MORTGAGE
  drop: [sub_grade, interest_rate, installment, emp_title,
         loan_status, balance, paid_total, paid_principal, paid_interest, paid_late_fees]
solvers:
  - {method: sfls, theta: 1.1, tau: 0.1, inner: 200, batch: 1000, level: 1, check: all}
  - {method: ynw, batch: 1000, check: all}
  - {method: dfls, tau: 0.1, inner: 50, level: 1}
budget: {passes: 300}
