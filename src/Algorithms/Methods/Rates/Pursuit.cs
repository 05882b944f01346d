using Sfls.Algorithms.Problems.Classification;
using Sfls.Algorithms.Rules;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>
/// The search for weights that meet some limits, by the method of multipliers. Slopes come from smooth decisions, which sharpen from
/// round to round, and values from counts. Every point that is measured is a candidate, and the best by count is kept.
/// </summary>
internal sealed class Pursuit
{
    /// <summary>A violation of no more than this is an exact tie that arithmetic has rounded.</summary>
    public const double Rounding = 1e-14;

    private const int CoolingRounds = 10, CautionRounds = 6, Patience = 4, PatienceUnmet = 20, MostRounds = 60;

    /// <summary>Temperatures, as shares of the scores' spread. The coldest is reached only while the limits are not met.</summary>
    private const double Warm = 0.3, Cool = 0.1, Coldest = 0.01;

    /// <summary>The smooth objective's weight against the loss. More fits the training rows better, and new rows no better.</summary>
    private const double Emphasis = 2;

    private const double MostCaution = 20, LeastSpread = 0.01;

    private readonly Sample sample;
    private readonly Trainer trainer;
    private int round, lastGain;
    private double spread, plainNoise, coolness = Warm, caution = 1;
    private double violation = double.PositiveInfinity, objective = double.PositiveInfinity;

    public Pursuit(Sample sample, Trainer trainer, Comparison[] comparisons)
    {
        this.sample = sample;
        this.trainer = trainer;
        Targets = Array.ConvertAll(comparisons, comparison => new Target(comparison));
        Best = new double[sample.Dimension];
        BestTally = sample.Counter.NewTally();
    }

    public Target[] Targets { get; }

    /// <summary>The weights with the least objective among those that meet the limits, or else with the least violation.</summary>
    public double[] Best { get; }

    public double[] BestTally { get; }

    public bool IsMet => violation == 0;

    /// <summary>Whether the last round changed <see cref="Best"/>.</summary>
    public bool Improved { get; private set; }

    /// <summary>The most passes that the next round takes.</summary>
    public int NextPasses => Trainer.RoundPasses + (round >= CoolingRounds ? Mender.MostPasses : 0);

    private Lagrangian Function => trainer.Function;

    /// <summary>Starts from the plain fit, which the trainer has just measured.</summary>
    public void Begin()
    {
        spread = Math.Max(LeastSpread, Function.Link.Spread());
        plainNoise = Math.Max(1, Function.Noise());
        Consider(trainer.Weights);
    }

    /// <summary>Starts again from where it is, for targets whose limits have changed.</summary>
    public void Restart()
    {
        round = lastGain = 0;
        coolness = Warm;
        violation = objective = double.PositiveInfinity;
    }

    /// <summary>Takes one round, and says whether the search has settled.</summary>
    public bool Advance(RandomSource random)
    {
        Improved = false;
        Function.Temperature = coolness * spread;
        Function.Emphasis = Emphasis;
        Function.Caution = caution;
        Function.Targets = Targets;
        Function.Watcher = Consider;
        Function.Measure(trainer.Weights);
        foreach (Target target in Targets)
        {
            target.Anchor(Function.Smooth, Function.Counted, Emphasis);
        }
        trainer.Descend(Trainer.RoundPasses);
        Adapt();
        foreach (Target target in Targets)
        {
            target.Update(Function.Smooth, Function.Counted, random.NextDouble());
        }
        if (!sample.Counter.MinimisesError)
        {
            // The loss puts the threshold where the error is least, and must not hold it there against another objective.
            Function.Link.Recentre();
        }
        if (round >= CoolingRounds && (!IsMet || IsGain(sample.Counter.Objective.Value(Function.Counted), share: 0.03)))
        {
            new Mender(sample, trainer, Targets).Attempt(random);
        }
        round++;
        return round == MostRounds || round >= Math.Max(CoolingRounds, lastGain) + (IsMet ? Patience : PatienceUnmet);
    }

    public void Transfer(StateArchive archive)
    {
        round = archive.Value(round);
        lastGain = archive.Value(lastGain);
        spread = archive.Value(spread);
        plainNoise = archive.Value(plainNoise);
        coolness = archive.Value(coolness);
        caution = archive.Value(caution);
        violation = archive.Value(violation);
        objective = archive.Value(objective);
        archive.Fixed<double>(Function.Link.Offsets);
        archive.Fixed<double>(Best);
        archive.Fixed<double>(BestTally);
        Array.ForEach(Targets, target => target.Transfer(archive));
    }

    /// <summary>Sets the next round's temperature and ridge.</summary>
    private void Adapt()
    {
        spread = Math.Max(LeastSpread, Function.Link.Spread());
        if (round < CautionRounds)
        {
            // Rates pull hard on the few rows near the boundary. The ridge grows with that noise, or the model would learn those rows.
            caution = Math.Clamp(Function.Noise() / plainNoise, 1, MostCaution);
        }
        if (round < CoolingRounds || !IsMet)
        {
            coolness = Math.Max(Coldest, coolness * Math.Pow(Cool / Warm, 1.0 / CoolingRounds));
        }
        if (round >= CoolingRounds && !IsMet)
        {
            caution = Math.Max(1, 0.8 * caution);
        }
    }

    private bool IsGain(double value, double share) => value < objective - Math.Max(1e-4, share * objective);

    private void Consider(double[] weights)
    {
        double worst = 0, value = sample.Counter.Objective.Value(Function.Counted);
        foreach (Target target in Targets)
        {
            worst = target.Pursued.Violation(Function.Counted) is > Rounding and var over ? Math.Max(worst, over) : worst;
        }
        if (worst < violation || (worst == violation && value < objective))
        {
            lastGain = worst < 0.95 * violation || (worst == 0 && IsGain(value, share: 0.002)) ? round : lastGain;
            violation = worst;
            objective = value;
            Improved = true;
            weights.CopyTo(Best, 0);
            Function.Counted.CopyTo(BestTally, 0);
        }
    }
}
