# Its silo was killed during the winner's full run.
problem: {kind: portfolio}
solver: {batch: 4000, inner: 1000}
grid: {tau: [0.03, 0.3]}
tuning: {steps: 100}
budget: {steps: 25000}
