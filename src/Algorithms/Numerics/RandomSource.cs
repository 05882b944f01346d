using System.Runtime.CompilerServices;

namespace Sfls.Algorithms;

/// <summary>A seeded stream of random numbers (SplitMix64) whose whole state is one number, saved with a run.</summary>
public sealed class RandomSource
{
    private const ulong Increment = 0x9E3779B97F4A7C15;

    /// <summary>Starts the stream of a seed.</summary>
    public RandomSource(long seed) : this(seed, 0)
    {
    }

    /// <summary>Starts one of a seed's many unrelated streams.</summary>
    internal RandomSource(long seed, long branch) => State = Mix(Mix((ulong)seed + Increment) + (ulong)branch);

    internal ulong State { get; set; }

    /// <summary>A uniform number strictly between 0 and 1.</summary>
    public double NextDouble() => ((Mix(State += Increment) >> 12) + 0.5) / (1L << 52);

    /// <summary>A uniform whole number from 0 to <paramref name="count"/> - 1.</summary>
    public int Next(int count) => Below(Mix(State += Increment), count);

    /// <summary>A standard normal number.</summary>
    public double NextNormal() => Math.Sqrt(-2 * Math.Log(NextDouble())) * Math.Cos(2 * Math.PI * NextDouble());

    /// <summary>Fills <paramref name="drawn"/> from <paramref name="population"/>, with replacement.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void Draw(ReadOnlySpan<int> population, Span<int> drawn)
    {
        ulong state = State;
        for (int i = 0; i < drawn.Length; i++)
        {
            drawn[i] = population[Below(Mix(state += Increment), population.Length)];
        }
        State = state;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void Shuffle(Span<int> items)
    {
        ulong state = State;
        for (int i = items.Length - 1; i > 0; i--)
        {
            int j = Below(Mix(state += Increment), i + 1);
            (items[i], items[j]) = (items[j], items[i]);
        }
        State = state;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Below(ulong bits, int count) => (int)Math.BigMul(bits, (ulong)count, out _);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
