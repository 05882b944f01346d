using Sfls.Algorithms.Problems.Classification;
using Sfls.Algorithms.Rules;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.State;
using Sfls.Common;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>
/// Trains a classifier under limits on counted rates: the plain fit, then the pursuit of the limits, and, where a confidence is asked
/// for, stricter pursuits and their tests. A step is one round of any of these.
/// </summary>
internal sealed class RatesSolver : Solver
{
    /// <summary>More classes than this are not worth a pass each, to see whether always giving one of them meets the rules.</summary>
    private const int MostConstants = 10;

    private readonly ClassifierProblem problem;
    private readonly Comparison[] comparisons;
    private readonly Trainer trainer;
    private readonly MultiplierMethod multipliers;
    private readonly CandidateSequence candidates;
    private Stage stage;
    private double[] plain = [];
    private double plainError = double.PositiveInfinity;
    private bool certified;
    private List<string> advice = [];

    private RatesSolver(ClassifierProblem problem, SolverSettings settings)
        : base(problem, settings)
    {
        this.problem = problem;
        FittingSet fitted = problem.Fitted;
        comparisons = Comparison.Of(fitted.Counter.Rules);
        trainer = new(fitted);
        // A group may lie wholly among the calibration rows. It is still tested.
        double[] tally = fitted.Counter.Tally(fitted.Rows, _ => 0);
        multipliers = new(fitted, trainer, Array.FindAll(comparisons, comparison => !double.IsNaN(comparison.Excess(tally))));
        candidates = new(multipliers.Terms);
    }

    private enum Stage
    {
        Plain,
        Constrained,
        Tests,
    }

    public static SolverMethod Declaration { get; } = new(
        Method.Rates,
        (problem, settings) => new RatesSolver((ClassifierProblem)problem, settings),
        (given, _, _) => new() { Seed = given.Seed ?? 0 })
    {
        Speciality = new(
            "trains a classifier under rules on counted rates, so it needs 'kind: classifier'.",
            "needs a convex problem, and counted rates are not convex in the weights. "
                + "Leave the method out, or use 'kind: fairness' or 'kind: neyman-pearson', which limit convex losses."),

        // More than all stages together can take: the method stops by itself.
        DefaultBudget = _ => new() { Passes = 20_000 },
    };

    protected override bool AwaitsProof => problem.RuleSet.Confidence is not null && !certified;

    protected override long RowsNeeded => stage switch
    {
        Stage.Plain => trainer.NextPlainPasses * (long)problem.Fitted.Rows.Length,
        Stage.Constrained => multipliers.NextPasses * (long)problem.Fitted.Rows.Length,
        _ => CandidateSequence.StepsPerRung * (long)problem.CalibrationRows.Length,
    };

    private double Risk => 1 - problem.RuleSet.Confidence!.Value;

    /// <summary>Many rules are met by giving everyone one answer, which is then there to fall back on from the first step.</summary>
    protected override void Begin(CheckedPoint start)
    {
        int choices = problem.Fitted.Counter.Choices.Count;
        for (int decision = 0; decision < choices && choices <= MostConstants && !AwaitsProof; decision++)
        {
            if (problem.Always(decision) is { } constant)
            {
                Check(constant, counted: false);
            }
        }
    }

    protected override void Step()
    {
        long passes = trainer.Function.Passes;
        switch (stage)
        {
            case Stage.Plain:
                FitPlain();
                break;
            case Stage.Constrained:
                FitConstrained();
                break;
            default:
                TestRung();
                break;
        }
        Rows += (trainer.Function.Passes - passes) * problem.Fitted.Rows.Length;
        Record(new(), Best);
        Outer++;
    }

    /// <summary>Every step offers its own best point, so none is left over.</summary>
    protected override void Close()
    {
    }

    protected override RunResult Annotate(RunResult result) => result with
    {
        Constraints = [.. result.Constraints.Zip(problem.RuleSet.Rules, (constraint, rule) => constraint with
        {
            Value = ClassifierProblem.Signed(rule, constraint.Value),
            Limit = rule.Limit,
            IsFloor = rule.IsFloor,
        })],
        Confidence = problem.RuleSet.Confidence,
        Unconstrained = stage == Stage.Plain ? [] : problem.Present(plain),
        Notes = [.. Verdict(result), .. problem.Notes, .. result.Notes],
    };

    protected override void Transfer(StateArchive archive, int version)
    {
        stage = archive.Value(stage);
        plain = archive.Array(plain);
        plainError = archive.Value(plainError);
        certified = archive.Value(certified);
        advice = archive.Texts(advice);
        trainer.Transfer(archive);
        multipliers.Transfer(archive);
        candidates.Transfer(archive);
    }

    private void FitPlain()
    {
        bool fitted = trainer.FitPlain();
        Offer(trainer.Weights);
        // This is the round that a run with no rules would answer with.
        if (problem.Fitted.Counter.Error.Value(trainer.Function.Counted) is var error && error < plainError)
        {
            plain = trainer.Weights;
            plainError = error;
        }
        if (fitted)
        {
            stage = Stage.Constrained;
            multipliers.Begin();
            if (multipliers.IsMet && problem.Fitted.Counter.MinimisesError)
            {
                Settle();
            }
        }
    }

    private void FitConstrained()
    {
        bool settled = multipliers.Advance(Random);
        if (multipliers.Improved)
        {
            Offer(multipliers.Best);
        }
        if (settled)
        {
            Settle();
        }
    }

    private void Settle()
    {
        if (!AwaitsProof)
        {
            End(RunStatus.Settled);
        }
        else if (candidates.Climb(multipliers.Best, multipliers.BestTally))
        {
            multipliers.Restart();
        }
        else
        {
            stage = Stage.Tests;
        }
    }

    private void TestRung()
    {
        foreach (double[] weights in candidates.Descend())
        {
            double[] tally = problem.Tally(problem.CalibrationRows, weights);
            Rows += problem.CalibrationRows.Length;
            bool passed = Array.TrueForAll(comparisons, comparison => comparison.IsShown(tally, Risk));
            if (passed || !certified)
            {
                Offer(weights);
            }
            if (!passed)
            {
                advice = certified ? [] : [.. new SampleSizeAdvice(candidates.TopTally, tally, Risk).Describe(comparisons)];
                End(RunStatus.Settled);
                return;
            }
            certified = true;
        }
        if (candidates.IsEmpty)
        {
            End(RunStatus.Settled);
        }
    }

    /// <summary>Until a model is certified the answer is simply the latest, so that no untested one can outrank a tested one.</summary>
    private void Offer(double[] weights)
    {
        CheckedPoint point = Check([.. weights], counted: false);
        if (AwaitsProof)
        {
            Adopt(point);
        }
    }

    private IEnumerable<string> Verdict(RunResult result)
    {
        string[] broken = [.. result.Constraints.Where(rule => rule.Violation > RunResult.Tolerance).Select(rule => rule.Name)];
        if (broken.Length > 0)
        {
            yield return $"On the training rows, the best model found breaks {string.Join("; ", broken)}. "
                + $"That is no proof that no model can meet the rules. {(Ended ? "Loosen them, or add features." : "Raise the budget.")}";
        }
        if (problem.RuleSet.Confidence is not { } confidence)
        {
            if (broken.Length == 0 && comparisons.Length > 0)
            {
                yield return "The rules hold on the training rows only. On new rows, a rule that is at its limit is broken at least as "
                    + "often as not. Set 'confidence' to certify them.";
            }
        }
        else if (result.Feasible)
        {
            yield return $"Certified at {Text.Percent(confidence)} confidence: every rule holds on the population that the rows were "
                + $"drawn from. The test used {Wording.Count(problem.CalibrationRows.Length, "training row")} that the fit never saw.";
        }
        else if (!certified)
        {
            yield return Ended ? "NOT certified." : "NOT certified: the run was stopped before its tests.";
            foreach (string shortfall in advice)
            {
                yield return shortfall;
            }
        }
    }
}
