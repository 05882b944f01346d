using Sfls.Algorithms.Numerics;

namespace Sfls.Tests.Numerics;

public class LinearProgramTests
{
    [Fact]
    public void Random_programs_in_the_plane_match_the_best_vertex()
    {
        Random random = new(5);
        int solved = 0;
        for (int trial = 0; trial < 300; trial++)
        {
            double[] costs = [random.Next(3), random.NextDouble()];
            double[][] lines = [.. Enumerable.Range(0, 1 + (trial % 7)).Select(
                _ => new[] { random.NextDouble() - 0.7, random.NextDouble() - 0.7, random.NextDouble() - 0.7 })];
            double[][] all = [.. lines, [-1, 0, 0], [0, -1, 0]];
            double? best = (
                from p in all
                from q in all
                let determinant = (p[0] * q[1]) - (p[1] * q[0])
                where determinant != 0
                let x = ((p[2] * q[1]) - (p[1] * q[2])) / determinant
                let y = ((p[0] * q[2]) - (p[2] * q[0])) / determinant
                where all.All(line => (line[0] * x) + (line[1] * y) <= line[2] + 1e-9)
                select (double?)((costs[0] * x) + (costs[1] * y))).Min();

            var solution = LinearProgram.Solve(costs, [.. lines.Select(line => line[..2])], [.. lines.Select(line => line[2])]);

            Assert.Equal(best is null, solution is null);
            if (solution is var (point, multipliers))
            {
                solved++;
                Assert.Equal(best.Value, (costs[0] * point[0]) + (costs[1] * point[1]), 1e-6);
                Assert.Equal(best.Value, -lines.Zip(multipliers, (line, price) => line[2] * price).Sum(), 1e-6);
            }
        }
        Assert.InRange(solved, 100, 299);
    }
}
