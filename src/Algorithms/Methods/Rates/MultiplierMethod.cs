using Sfls.Algorithms.Problems.Classification;
using Sfls.Algorithms.Rules;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>
/// The search for weights that meet some limits, by the method of multipliers. Slopes come from smooth decisions, which sharpen from
/// round to round, and values from counts. Every point that is measured is a candidate, and the best by count is kept.
/// </summary>
internal sealed class MultiplierMethod
{
    /// <summary>A violation of no more than this is an exact tie that arithmetic has rounded.</summary>
    public const double Rounding = 1e-14;

    private const int CoolingRounds = 10, Patience = 4, PatienceUnmet = 20, MostRounds = 60;

    /// <summary>Temperatures, as shares of the scores' spread. The coldest is reached only while the limits are not met.</summary>
    private const double Warm = 0.3, Cool = 0.1, Coldest = 0.01;

    private const double MostRidgeFactor = 20, LeastRidgeFactor = 0.002, LeastSpread = 0.01;

    private readonly FittingSet set;
    private readonly Trainer trainer;
    private int round, lastGain;
    private double spread, plainNoise, objectiveWeight, temperature = Warm, ridgeFactor = 1;
    private double violation = double.PositiveInfinity, objective = double.PositiveInfinity;

    public MultiplierMethod(FittingSet set, Trainer trainer, Comparison[] comparisons)
    {
        this.set = set;
        this.trainer = trainer;
        Terms = Array.ConvertAll(comparisons, comparison => new ConstraintTerm(comparison));
        Best = new double[set.Dimension];
        BestTally = set.Counter.NewTally();
    }

    public ConstraintTerm[] Terms { get; }

    /// <summary>The weights with the least objective among those that meet the limits, or else with the least violation.</summary>
    public double[] Best { get; }

    public double[] BestTally { get; }

    public bool IsMet => violation == 0;

    /// <summary>Whether the last round changed <see cref="Best"/>.</summary>
    public bool Improved { get; private set; }

    /// <summary>The most passes that the next round takes.</summary>
    public int NextPasses => Trainer.RoundPasses + (round >= CoolingRounds ? Restoration.MostPasses : 0);

    private Lagrangian Function => trainer.Function;

    /// <summary>Starts from the plain fit, which the trainer has just measured.</summary>
    public void Begin()
    {
        spread = Math.Max(LeastSpread, Function.Link.Spread());
        plainNoise = Math.Max(1, Function.Noise(lossWeight: 1));
        objectiveWeight = ObjectiveWeight();
        Consider(trainer.Point);

        // With no threshold for each group, a free common one would meet a comparison by giving everyone the same answer.
        trainer.FreeThresholds(set.Strata.AreComplete || !set.Counter.MinimisesError ? 2 * objectiveWeight : null);
        if (set.Lanes == 1 && set.HasIntercept)
        {
            trainer.RaiseThreshold(ThresholdSearch.Best(set, Function, Terms.Select(term => term.Current)));
        }
    }

    /// <summary>Starts again from where it is, for terms whose limits have changed.</summary>
    public void Restart()
    {
        round = lastGain = 0;
        temperature = Warm;
        violation = objective = double.PositiveInfinity;
    }

    /// <summary>Takes one round, and says whether the search has settled.</summary>
    public bool Advance(RandomSource random)
    {
        Improved = false;
        Function.Temperature = temperature * spread;
        Function.ObjectiveWeight = objectiveWeight;
        Function.Terms = Terms;
        Function.OnMeasured = Consider;
        Function.Measure(trainer.Point);
        foreach (ConstraintTerm term in Terms)
        {
            term.Anchor(Function.Smooth, Function.Counted, objectiveWeight);
        }
        trainer.Descend(Trainer.RoundPasses);
        double noise = Function.Noise(lossWeight: 0) / plainNoise;
        foreach (ConstraintTerm term in Terms)
        {
            term.Update(Function.Smooth, Function.Counted, random.NextDouble());
        }
        Adapt(noise);
        if (round >= CoolingRounds && (!IsMet || IsGain(set.Counter.Objective.Value(Function.Counted), share: 0.03)))
        {
            new Restoration(set, trainer, Terms).Attempt(random);
        }
        round++;
        return round == MostRounds || (IsMet && objective == 0)
            || round >= Math.Max(CoolingRounds, lastGain) + (IsMet ? Patience : PatienceUnmet);
    }

    public void Transfer(StateArchive archive)
    {
        round = archive.Value(round);
        lastGain = archive.Value(lastGain);
        spread = archive.Value(spread);
        plainNoise = archive.Value(plainNoise);
        temperature = archive.Value(temperature);
        ridgeFactor = archive.Value(ridgeFactor);
        objectiveWeight = archive.Value(objectiveWeight);
        violation = archive.Value(violation);
        objective = archive.Value(objective);
        archive.Fixed<double>(Function.Tilt);
        archive.Fixed<double>(Best);
        archive.Fixed<double>(BestTally);
        Array.ForEach(Terms, term => term.Transfer(archive));
    }

    /// <summary>
    /// The smooth objective's weight against the loss. It mends what the logistic model gets wrong near the boundary, but sees only the
    /// few rows there. So it weighs more where the rows hold more information for each weight, and where it must hold its own against
    /// a loss that resists the rules.
    /// </summary>
    private double ObjectiveWeight()
    {
        double perRow = plainNoise / set.TotalWeight, perWeight = plainNoise / (1 + trainer.Freedom);
        return set.Strata.AreComplete ? perRow * Math.Clamp(0.3 * perWeight, 1, 8) : Math.Min(2, 20 * perRow);
    }

    /// <summary>Sets the next round's temperature and ridge.</summary>
    /// <param name="noise">How much the rates' gradient owes to chance, against the plain fit's.</param>
    private void Adapt(double noise)
    {
        spread = Math.Max(LeastSpread, Function.Link.Spread());
        if (round == 1 && !set.Strata.AreComplete)
        {
            // Rates pull hard on the few rows near the boundary. The ridge grows with that noise, or the model would learn those rows.
            ScaleRidge(Math.Min(1 + noise, MostRidgeFactor));
        }
        if (round < CoolingRounds || !IsMet)
        {
            temperature = Math.Max(Coldest, temperature * Math.Pow(Cool / Warm, 1.0 / CoolingRounds));
        }
        bool stalled = round >= CoolingRounds || (round > 0 && Array.Exists(Terms, term => term.IsStalled));
        if (stalled && !IsMet && ridgeFactor > LeastRidgeFactor)
        {
            // The limits ask for a closer fit than the rows alone would.
            ScaleRidge(round >= CoolingRounds ? 0.7 : 0.33);
        }
    }

    private void ScaleRidge(double by)
    {
        ridgeFactor *= by;
        trainer.ScaleRidge(by);
    }

    private bool IsGain(double value, double share) => value < objective - Math.Max(1e-4, share * objective);

    private void Consider(double[] weights)
    {
        double worst = 0, value = set.Counter.Objective.Value(Function.Counted);
        foreach (ConstraintTerm term in Terms)
        {
            worst = term.Current.Violation(Function.Counted) is > Rounding and var over ? Math.Max(worst, over) : worst;
        }
        if (worst < violation || (worst == violation && value < objective))
        {
            lastGain = worst < 0.95 * violation || (worst == 0 && IsGain(value, share: 0.002)) ? round : lastGain;
            violation = worst;
            objective = value;
            Improved = true;
            weights.AsSpan(0, Best.Length).CopyTo(Best);
            Function.Counted.CopyTo(BestTally, 0);
        }
    }
}
