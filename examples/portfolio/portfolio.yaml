# The frontier: the best portfolio under each limit on CVaR. The monthly returns are made up.
#
#   dotnet run --project examples/portfolio -- sweep examples/portfolio/portfolio.yaml
#
problem: {kind: portfolio, data: returns.csv, tail: 0.05}
grid:
  problem.limit: [0.02, 0.04, 0.06, 0.08, 0.1, 0.12]
