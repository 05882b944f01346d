# The best portfolio under each of three limits on CVaR:
#
#   dotnet run --project examples/portfolio -- sweep examples/portfolio/portfolio.yaml
#
problem: {kind: portfolio, tail: 0.1}
grid:
  problem.limit: [0.02, 0.04, 0.08]
budget: {steps: 20000}
