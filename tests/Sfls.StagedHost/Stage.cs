using System.Diagnostics;
using Sfls.Algorithms;

namespace Sfls.StagedHost;

/// <summary>
/// Stages faults without touching results. Flags are files in a folder, so they reach other processes too. A held trial
/// sleeps in every step and so outlasts any test, however slow or fast the machine is, until the test lets it go.
/// </summary>
public sealed class Stage(string folder)
{
    public const string Hold = "hold", Fail = "fail", Crash = "crash";

    private long samples;

    /// <summary>The steps that trials in this process have taken.</summary>
    public long Samples => Interlocked.Read(ref samples);

    /// <summary>
    /// The kind "staged". Flags make it fail or crash only if <c>fragile</c> is set; <c>sleep</c> is milliseconds a step.
    /// </summary>
    public ProblemKinds Kinds
    {
        get
        {
            Dictionary<string, double> defaults = new() { ["target"] = 2, ["fragile"] = 0, ["sleep"] = 0 };
            if (IsRaised(NextRelease.AddedKey))
            {
                defaults["shift"] = 0;
            }

            Problem Create(IReadOnlyDictionary<string, double> settings) =>
                new Staged(this, settings["target"] + settings.GetValueOrDefault("shift"), settings["fragile"] > 0, (int)settings["sleep"]);
            return new ProblemKinds().Add(new("staged", defaults, Create)
            {
                Version = IsRaised(NextRelease.ChangedKind) ? 2 : 1,
                AddedKeys = IsRaised(NextRelease.DeclaredKey) ? ["shift"] : [],
            });
        }
    }

    public void Raise(string flag) => File.WriteAllText(Path.Combine(folder, flag), "");

    public void Lower(string flag) => File.Delete(Path.Combine(folder, flag));

    public bool IsRaised(string flag) => File.Exists(Path.Combine(folder, flag));

    /// <summary>Minimise E(x - target + noise)² less its variance, subject to x ≤ 1.</summary>
    private sealed class Staged(Stage stage, double target, bool fragile, int sleep)
        : Problem(Domain.Box([-3], [3]), new Constraint("x", 1)), IExactProblem
    {
        public void Evaluate(ReadOnlySpan<double> x, Span<double> values) => (values[0], values[1]) = (Math.Pow(x[0] - target, 2), x[0]);

        public override void Sample(
            ReadOnlySpan<double> x, ReadOnlySpan<double> weights, int batch,
            RandomSource random, Span<double> values, Span<double> gradient)
        {
            Interlocked.Increment(ref stage.samples);
            if (fragile && stage.IsRaised(Crash))
            {
                Process.GetCurrentProcess().Kill();
            }

            if (fragile && stage.IsRaised(Fail))
            {
                throw new InvalidOperationException("staged failure");
            }

            if ((stage.IsRaised(Hold) ? 50 : sleep) is > 0 and var milliseconds)
            {
                Thread.Sleep(milliseconds);
            }

            double miss = x[0] - target + (0.1 * random.NextNormal());
            (values[0], values[1]) = ((miss * miss) - 0.01, x[0]);
            gradient[0] = (2 * miss * weights[0]) + weights[1];
        }
    }
}
