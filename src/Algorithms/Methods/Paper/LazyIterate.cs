using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sfls.Algorithms.Domains;
using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Paper;

/// <summary>
/// Projected descent on a product of balls, where a step costs the features that its gradient touches and not the whole of x.
/// For each lane, x = scale × weights, so projecting changes one number; and the weighted sum of past points is
/// credit × weights - debt, so averaging touches only what moved.
/// </summary>
internal sealed class LazyIterate(BallsDomain domain)
{
    /// <summary>Below this scale the sum of past points would lose too many single-precision digits.</summary>
    private const double SmallestScale = 1.0 / 16;

    private readonly int stride = domain.Stride;
    private readonly float[] debt = new float[domain.Dimension], gradientSum = new float[domain.Dimension];
    private readonly double[] scale = new double[domain.Stride];
    private readonly double[] credit = new double[domain.Stride], squaredNorm = new double[domain.Stride];
    private readonly float[] laneRate = new float[domain.Stride], laneCredit = new float[domain.Stride];
    private readonly float[] laneProduct = new float[domain.Stride], laneSquare = new float[domain.Stride];
    private double totalWeight, productSum;

    public float[] Weights { get; } = new float[domain.Dimension];

    /// <summary>The gradient of the coming step. <see cref="Step"/> leaves it zero again.</summary>
    public float[] Gradient { get; } = new float[domain.Dimension];

    public bool IsFinite => Dense.IsFinite(squaredNorm);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reset(ReadOnlySpan<double> x)
    {
        float[] weights = Weights;
        for (int j = 0; j < weights.Length; j++)
        {
            weights[j] = (float)x[j];
        }
        domain.SquaredNorms(x, squaredNorm);
        Array.Fill(scale, 1);
        Array.Clear(credit);
        Array.Clear(debt);
        Array.Clear(gradientSum);
        totalWeight = productSum = 0;
    }

    /// <summary>Turns scores against <see cref="Weights"/> into scores against x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Rescale(Span<float> scores)
    {
        for (int lane = 0; lane < scale.Length; lane++)
        {
            float factor = (float)scale[lane];
            for (int at = lane; factor != 1 && at < scores.Length; at += stride)
            {
                scores[at] *= factor;
            }
        }
    }

    /// <summary>Counts x in the mean with <paramref name="weight"/>, then moves it against the gradient and projects it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(ReadOnlySpan<int> touched, double weight, double length)
    {
        totalWeight += weight;
        for (int lane = 0; lane < stride; lane++)
        {
            credit[lane] += weight * scale[lane];
            (laneRate[lane], laneCredit[lane], laneProduct[lane], laneSquare[lane]) =
                ((float)(-length / scale[lane]), (float)credit[lane], 0, 0);
        }
        if (stride == 1)
        {
            MoveOneLane(touched, (float)weight);
        }
        else
        {
            MoveLanes(touched, (float)weight);
        }
        bool faded = false;
        for (int lane = 0; lane < stride; lane++)
        {
            double product = scale[lane] * laneProduct[lane];
            double square = Math.Max(0, squaredNorm[lane] - (2 * length * product) + (length * length * laneSquare[lane]));
            double shrink = domain.Radius / Math.Max(domain.Radius, Math.Sqrt(square));
            productSum += weight * product;
            squaredNorm[lane] = square * shrink * shrink;
            scale[lane] *= shrink;
            faded |= scale[lane] < SmallestScale;
        }
        if (faded)
        {
            Settle();
        }
    }

    /// <summary>Writes the means of the points and of the gradients, and returns the mean of gradient·point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Means(Span<double> point, Span<double> gradient)
    {
        double share = 1 / totalWeight;
        for (int at = 0; at < point.Length; at += stride)
        {
            for (int lane = 0; lane < credit.Length; lane++)
            {
                point[at + lane] = ((credit[lane] * Weights[at + lane]) - debt[at + lane]) * share;
                gradient[at + lane] = gradientSum[at + lane] * share;
            }
        }
        return productSum * share;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Fixed<float>(Weights);
        archive.Fixed<float>(debt);
        archive.Fixed<float>(gradientSum);
        archive.Fixed<double>(scale);
        archive.Fixed<double>(credit);
        archive.Fixed<double>(squaredNorm);
        (totalWeight, productSum) = (archive.Value(totalWeight), archive.Value(productSum));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MoveOneLane(ReadOnlySpan<int> touched, float weight)
    {
        float rate = laneRate[0], owed = laneCredit[0], product = 0, square = 0;
        foreach (int j in touched)
        {
            float g = Gradient[j], move = rate * g;
            product += g * Weights[j];
            square += g * g;
            Weights[j] += move;
            debt[j] += owed * move;
            gradientSum[j] += weight * g;
            Gradient[j] = 0;
        }
        (laneProduct[0], laneSquare[0]) = (product, square);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void MoveLanes(ReadOnlySpan<int> touched, float weight)
    {
        fixed (float* gradients = Gradient, weights = Weights, debts = debt, sums = gradientSum)
        fixed (float* rates = laneRate, credits = laneCredit, products = laneProduct, squares = laneSquare)
        {
            foreach (int feature in touched)
            {
                for (nint lane = 0, at = (nint)feature * stride; lane < stride; lane += 4, at += 4)
                {
                    Vector128<float> g = Vector128.Load(gradients + at);
                    Vector128<float> w = Vector128.Load(weights + at), move = Vector128.Load(rates + lane) * g;
                    (Vector128.Load(products + lane) + (g * w)).Store(products + lane);
                    (Vector128.Load(squares + lane) + (g * g)).Store(squares + lane);
                    (w + move).Store(weights + at);
                    (Vector128.Load(debts + at) + (Vector128.Load(credits + lane) * move)).Store(debts + at);
                    (Vector128.Load(sums + at) + (weight * g)).Store(sums + at);
                    Vector128<float>.Zero.Store(gradients + at);
                }
            }
        }
    }

    /// <summary>Folds the scales and credits into the tables, and measures the norms afresh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Settle()
    {
        Array.Clear(squaredNorm);
        for (int at = 0; at < Weights.Length; at += stride)
        {
            for (int lane = 0; lane < scale.Length; lane++)
            {
                double w = Weights[at + lane], x = scale[lane] * w;
                debt[at + lane] -= (float)(credit[lane] * w);
                Weights[at + lane] = (float)x;
                squaredNorm[lane] += x * x;
            }
        }
        Array.Fill(scale, 1);
        Array.Clear(credit);
    }
}
