using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sfls.Algorithms.Kernels;

namespace Sfls.Algorithms.Numerics;

/// <summary>
/// A positive semi-definite matrix, and then its factor L in the same place. Only the lower triangle is used. Unlike a library's
/// factorisation it survives a singular matrix, and gives the same bits on every instruction set.
/// </summary>
internal sealed unsafe class Cholesky(int size)
{
    private const int Tile = 4;

    /// <summary>A pivot below this share of its diagonal entry is rounding error.</summary>
    private const double SmallestPivot = 1e-14;

    private readonly int pitch = (size + Tile - 1) / Tile * Tile;
    private readonly double[] entries = new double[(size + Tile - 1) / Tile * Tile * ((size + Tile - 1) / Tile * Tile)];

    public int Size => size;

    /// <summary>A row, up to and including its diagonal entry.</summary>
    public Span<double> Row(int row) => entries.AsSpan(row * pitch, row + 1);

    public void Clear() => Array.Clear(entries);

    /// <summary>Adds weight × vector × vectorᵀ.</summary>
    public void AddOuter(double weight, ReadOnlySpan<double> vector)
    {
        for (int row = 0; row < size; row++)
        {
            if (vector[row] != 0)
            {
                Dense.Add(Row(row), weight * vector[row], vector);
            }
        }
    }

    /// <summary>Takes the last row and column of a symmetric matrix from the block whose corner is given, below the diagonal.</summary>
    public void SubtractSymmetric(int top, int left, ReadOnlySpan<double> line)
    {
        int last = line.Length - 1;
        for (int i = 0; i < last; i++)
        {
            entries[((top + last) * pitch) + left + i] -= line[i];
            entries[((top + i) * pitch) + left + last] -= line[i];
        }
        entries[((top + last) * pitch) + left + last] -= line[last];
    }

    /// <summary>Works through the matrix in tiles, so that each number that is loaded serves several products.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factorise()
    {
        double* floors = stackalloc double[Tile];
        fixed (double* all = entries)
        {
            for (int top = 0; top < pitch; top += Tile)
            {
                double* rows = all + (top * pitch);
                for (int i = 0; i < Tile; i++)
                {
                    floors[i] = Math.Max(SmallestPivot * rows[(i * pitch) + top + i], 1e-300);
                }
                for (int left = 0; left <= top; left += Tile)
                {
                    double* others = all + (left * pitch);
                    Subtract(rows, others, left, rows + left);
                    Subtract(rows + (2 * pitch), others, left, rows + (2 * pitch) + left);
                    FinishTile(rows + left, others + left, floors);
                }
            }
        }
    }

    /// <summary>Replaces b by the x that solves L Lᵀ x = b.</summary>
    public void Solve(Span<double> b)
    {
        for (int row = 0; row < size; row++)
        {
            Span<double> line = Row(row);
            b[row] = (b[row] - Dense.Dot(line[..row], b)) / line[row];
        }
        for (int row = size - 1; row >= 0; row--)
        {
            Span<double> line = Row(row);
            b[row] /= line[row];
            Dense.Add(b[..row], -b[row], line);
        }
    }

    /// <summary>Takes the products of two rows with four others, over the finished columns, from a half tile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Subtract(double* rows, double* others, nint length, double* tile)
    {
        nint step = pitch;
        double* row1 = rows + step, other1 = others + step, other2 = other1 + step, other3 = other2 + step;
        Vector256<double> s00 = default, s01 = default, s02 = default, s03 = default;
        Vector256<double> s10 = default, s11 = default, s12 = default, s13 = default;
        for (nint k = 0; k < length; k += Tile)
        {
            Vector256<double> first = Vector256.Load(rows + k), second = Vector256.Load(row1 + k), other = Vector256.Load(others + k);
            s00 += first * other;
            s10 += second * other;
            other = Vector256.Load(other1 + k);
            s01 += first * other;
            s11 += second * other;
            other = Vector256.Load(other2 + k);
            s02 += first * other;
            s12 += second * other;
            other = Vector256.Load(other3 + k);
            s03 += first * other;
            s13 += second * other;
        }
        (Vector256.Load(tile) - Totals(s00, s01, s02, s03)).Store(tile);
        (Vector256.Load(tile + step) - Totals(s10, s11, s12, s13)).Store(tile + step);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Totals(Vector256<double> a, Vector256<double> b, Vector256<double> c, Vector256<double> d) =>
        Vector256.Create(Total(a), Total(b), Total(c), Total(d));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Total(Vector256<double> lanes) => Vector128.Sum(lanes.GetLower() + lanes.GetUpper());

    /// <summary>Solves a tile against the diagonal tile of its columns, which may be the tile itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FinishTile(double* tile, double* diagonal, double* floors)
    {
        for (int j = 0; j < Tile; j++)
        {
            double* pivotRow = diagonal + (j * pitch);
            for (int i = tile == diagonal ? j : 0; i < Tile; i++)
            {
                double* row = tile + (i * pitch);
                double rest = row[j];
                for (int k = 0; k < j; k++)
                {
                    rest -= row[k] * pivotRow[k];
                }
                // A direction that rounding has flattened is left out of the solution, as if it were very stiff.
                row[j] = row != pivotRow ? rest / pivotRow[j] : rest < floors[i] ? 1e150 : Math.Sqrt(rest);
            }
        }
    }
}
