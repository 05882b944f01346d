using MathNet.Numerics.Distributions;
using Sfls.Algorithms.Statistics;

namespace Sfls.Tests.Classifiers;

/// <summary>The chance of a false certificate, worked out over every possible sample.</summary>
public class ExactTestTests
{
    private const double Risk = 0.05;

    [Theory]
    [InlineData(5, 40, 0.8, 0)]
    [InlineData(40, 5, 0.5, 0)]
    [InlineData(30, 45, 0.8, 0)]
    [InlineData(35, 30, 1, -0.2)]
    [InlineData(3, 60, 1, -0.5)]
    public void Two_shares_show_what_is_false_no_more_often_than_the_risk(int pRows, int qRows, double slope, double offset)
    {
        (int P, int Q)[] shown =
        [
            .. from p in Enumerable.Range(0, pRows + 1)
               from q in Enumerable.Range(0, qRows + 1)
               where TwoShareTest.Shows(new(p, pRows), slope, new(q, qRows), offset, Risk)
               select (p, q),
        ];

        double worst = Enumerable.Range(0, 101).Select(step => double.Lerp(-offset / slope, 1, step / 100.0)).Max(q =>
            shown.Sum(hits => Binomial.PMF(Math.Clamp((slope * q) + offset, 0, 1), pRows, hits.P) * Binomial.PMF(q, qRows, hits.Q)));

        // The lower end shows that little of the risk is wasted.
        Assert.InRange(worst, Risk / 2, Risk);
    }

    [Theory]
    [InlineData(0.8, 0)]
    [InlineData(1, -0.03)]
    public void On_many_rows_the_test_is_as_sharp_as_the_normal_approximation(double slope, double offset)
    {
        Proportion q = new(1600, 8000);
        int fewest = Enumerable.Range(600, 300).First(hits => TwoShareTest.Shows(new(hits, 4000), slope, q, offset, Risk));

        double p = fewest / 4000.0, error = Math.Sqrt((p * (1 - p) / 4000) + (slope * slope * 0.2 * 0.8 / 8000));
        Assert.InRange((p - (slope * 0.2) - offset) / error, 1.6, 1.75);
    }

    [Fact]
    public void The_bounds_on_one_share_are_Clopper_and_Pearsons()
    {
        Assert.Equal(1 - Math.Pow(Risk, 1 / 30.0), ShareBounds.Upper([new(0, 30)], Risk), 1e-9);
        Assert.Equal(Math.Pow(Risk, 1 / 30.0), ShareBounds.Lower([new(30, 30)], Risk), 1e-9);
        Assert.Equal(Risk, Binomial.CDF(ShareBounds.Upper([new(7, 50)], Risk), 50, 7), 1e-9);
        Assert.Equal(1, ShareBounds.Upper([new(0, 0)], Risk));
    }

    [Theory]
    [InlineData(0.1, 0.5)]
    [InlineData(0.6, 0.05)]
    [InlineData(0.3, 0.3)]
    public void The_bound_on_a_mean_of_shares_covers_it(double first, double second)
    {
        double missed = (
            from a in Enumerable.Range(0, 13)
            from b in Enumerable.Range(0, 81)
            where ShareBounds.Upper([new(a, 12), new(b, 80)], Risk) < (first + second) / 2
            select Binomial.PMF(first, 12, a) * Binomial.PMF(second, 80, b)).Sum();

        Assert.InRange(missed, double.Epsilon, Risk);
    }
}
