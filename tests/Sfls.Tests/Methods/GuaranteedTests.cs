using Sfls.Algorithms;
using Sfls.Algorithms.Methods;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Tests.Support;

namespace Sfls.Tests.Methods;

public class GuaranteedTests
{
    /// <summary>The expected values were worked out from the paper's formulas in 40-digit arithmetic, apart from this code.</summary>
    [Theory]
    [InlineData(0.05, 0.1, 8.6072895412449, 1.464279859564e+12, 7.0793745949519e+12)]
    [InlineData(0.001, 2.0, 13.447745479107, 5.0430234416684e+9, 2.5352653889953e+10)]
    public void Step_counts_match_independent_values(double delta, double accuracy, double omega, double smd, double ovsmd)
    {
        Theory theory = new(Mx: 3, My: 2, Q: 5, DxSquared: 12.5, DySquared: Math.Log(3));

        Assert.Equal(omega, Theory.Omega(delta), 1e-11);
        Assert.Equal(1, theory.Steps(Oracle.Smd, delta, accuracy) / smd, 1e-9);
        Assert.Equal(1, theory.Steps(Oracle.Ovsmd, delta, accuracy) / ovsmd, 1e-9);
    }

    [Fact]
    public void A_problem_works_out_its_own_constants()
    {
        // The longest row has norm 5, so a margin is within ±2 × 2 × 5, and a loss within 0 and 21.
        Problem problem = SmallProblems.Build("{'kind':'neyman-pearson','data':'d','radius':2}", "1 1:3 2:4\n2 1:1\n");

        Assert.Equal(new Theory(5 * Math.Sqrt(2), 21, 21, 4, Math.Log(2)), Theory.Of(problem, firstLevel: 1));
    }

    /// <summary>
    /// The oracle errs by a known share of what it is allowed, on a problem whose level function is known in closed form.
    /// </summary>
    [Theory]
    [InlineData(1.1, 0.1, 1)]
    [InlineData(1.1, 0.01, -1)]
    [InlineData(2, 0.01, 1)]
    [InlineData(5, 0.001, -1)]
    [InlineData(2, 0.5, 0)]
    public void Both_algorithms_end_as_the_theorems_say(double theta, double epsilon, double error)
    {
        const double First = 1.01, Optimum = SampledProjection.Optimum;
        double atFirst = SampledProjection.LevelFunction(First), beta = -atFirst / (First - Optimum), risk = 0;
        GuaranteedSchedule schedule = new(firstAccuracy: 10, theta, epsilon, delta: 0.05);
        (double level, bool done) = (First, false);
        void Call()
        {
            double u = SampledProjection.LevelFunction(level) + (error * schedule.Accuracy);
            double? next = schedule.CountCall(u) ? SflsSolver.NextLevel(level, u, theta, schedule.EpsilonOpt) : level;
            (level, done) = (next ?? level, next is null);
        }

        for (int h = 0; schedule.FirstBound is null; h++)
        {
            Assert.Equal((10 / Math.Pow(2, h), 0.05 / Math.Pow(2, h + 1)), (schedule.Accuracy, schedule.Risk));
            Call();
        }
        Assert.InRange(schedule.FirstBound.Value, atFirst - 1e-12, atFirst / theta);

        double mostCalls = 2 * theta * theta / beta * Math.Log(Math.Pow(theta, 3) / (beta * epsilon));
        for (int calls = 1; !done; calls++)
        {
            Assert.True(calls <= mostCalls);
            Assert.True(SampledProjection.LevelFunction(level)
                + schedule.Accuracy <= 0, "Any answer within the accuracy must be feasible.");
            risk += schedule.Risk;
            Call();
        }

        // The last answer's objective is at most the level plus H plus the oracle's error.
        Assert.InRange(
            level + SampledProjection.LevelFunction(level) + schedule.Accuracy - Optimum, 0, epsilon * (First - Optimum));
        Assert.InRange(risk, 0, 0.05);
    }

    [Fact]
    public void A_budget_that_cuts_the_run_short_claims_no_guarantee()
    {
        Problem problem = SmallProblems.Named("fairness");
        SolverSettings settings = new SolverSettings { Method = Method.Guaranteed }.For(problem.Traits, new());

        RunResult run = Optimiser.Solve(problem, settings);

        Assert.Matches(@"at least \d\.\de\d\d for each call", Solvers.Start(problem, settings).Announcement);
        Assert.Equal((RunStatus.Budget, false, 1), (run.Status, run.Guaranteed, run.Path.Count));
    }

    [Fact]
    public void Overriding_the_step_count_reaches_the_stopping_rule_and_voids_the_guarantee()
    {
        Problem problem = SmallProblems.Build("{'kind':'neyman-pearson','data':'d','limits':1.25,'radius':0.5}", "1 1:1\n2 1:0.5\n");

        RunResult run =
            Optimiser.Solve(problem, new() { Method = Method.Guaranteed, Inner = 5000, Batch = 1, Theta = 2 }, new() { Outer = 200 });

        Assert.Equal((RunStatus.Converged, false), (run.Status, run.Guaranteed));
        Assert.InRange(run.Objective, 0.5, 0.5 + (0.1 * 0.5));
        Assert.Contains(run.Notes, note => note.StartsWith("No guarantee holds: solver.inner", StringComparison.Ordinal));
    }
}
