using System.Runtime.InteropServices;

namespace Sfls.Algorithms.Models;

/// <summary>
/// A randomised classifier's draws. Each depends on the seed, the whole row, and how often that row has come before, so different
/// rows get independent draws however they are split among calls.
/// </summary>
internal sealed class RowDraws(long seed)
{
    private readonly Dictionary<ulong, int> seen = [];

    public double Next(ulong digest)
    {
        int before = CollectionsMarshal.GetValueRefOrAddDefault(seen, digest, out _)++;
        return new RandomSource((long)new RandomSource(seed, (long)digest).State, before).NextDouble();
    }
}
