using System.Buffers.Binary;
using System.IO.Hashing;

namespace Sfls.Sweeps.Samplers;

/// <summary>Seeded points of the unit cube. Each depends only on its index, so a longer search extends a shorter one.</summary>
internal static class UnitPoints
{
    private const int Bits = 32;

    /// <summary>Joe and Kuo's primitive polynomials (inner coefficients) and first direction numbers, from dimension 2.</summary>
    private static readonly (uint Coefficients, uint[] First)[] Polynomials =
    [
        (0, [1]), (1, [1, 3]), (1, [1, 3, 1]), (2, [1, 1, 1]), (1, [1, 1, 3, 3]), (4, [1, 3, 5, 13]),
        (2, [1, 1, 5, 5, 17]), (4, [1, 1, 5, 5, 5]), (7, [1, 1, 7, 11, 19]), (11, [1, 1, 5, 1, 1]),
        (13, [1, 1, 1, 3, 11]), (14, [1, 3, 5, 5, 31]),
    ];

    private static readonly uint[][] Directions =
        [[.. Enumerable.Range(1, Bits).Select(bit => 1u << (Bits - bit))], .. Polynomials.Select(DirectionsOf)];

    /// <summary>A hash rather than System.Random, whose sequence may change between versions of .NET.</summary>
    public static double Random(long seed, int index, int dimension) => ToUnit(Hash(seed, index, dimension));

    /// <summary>Sobol's sequence under a seeded digital shift, which keeps its even spread. Past the table, it is random.</summary>
    public static double Sobol(long seed, int index, int dimension)
    {
        if (dimension >= Directions.Length)
        {
            return Random(seed, index, dimension);
        }

        uint point = Hash(seed, -1, dimension);
        for (int bit = 0; index >> bit != 0; bit++)
        {
            point ^= ((index >> bit) & 1) == 1 ? Directions[dimension][bit] : 0;
        }

        return ToUnit(point);
    }

    private static double ToUnit(uint bits) => Math.ScaleB(bits + 0.5, -Bits);

    private static uint Hash(long seed, int index, int dimension)
    {
        Span<byte> key = stackalloc byte[8];
        BinaryPrimitives.WriteInt32LittleEndian(key, index);
        BinaryPrimitives.WriteInt32LittleEndian(key[4..], dimension);
        return (uint)(XxHash64.HashToUInt64(key, seed) >> Bits);
    }

    private static uint[] DirectionsOf((uint Coefficients, uint[] First) polynomial)
    {
        int degree = polynomial.First.Length;
        uint[] directions = new uint[Bits];
        for (int bit = 0; bit < degree; bit++)
        {
            directions[bit] = polynomial.First[bit] << (Bits - 1 - bit);
        }

        for (int bit = degree; bit < Bits; bit++)
        {
            directions[bit] = directions[bit - degree] ^ (directions[bit - degree] >> degree);
            for (int lag = 1; lag < degree; lag++)
            {
                directions[bit] ^= ((polynomial.Coefficients >> (degree - 1 - lag)) & 1) * directions[bit - lag];
            }
        }

        return directions;
    }
}
