using System.Runtime.CompilerServices;
using Sfls.Algorithms.Domains;
using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Numerics;
using Sfls.Common;
using Sfls.Data;

namespace Sfls.Algorithms.Methods.Adaptive.Newton;

/// <summary>
/// The Hessian of the rows' terms: dense over the <see cref="Head"/>, and diagonal over the other features. A coupled factor is
/// indexed [block × width + feature].
/// </summary>
internal sealed class Preconditioner(BallsDomain balls, Head head, Stretches stretches)
{
    private readonly int size = head.Features.Length;

    private readonly Cholesky[] factors = head.IsCoupled
        ? [new(balls.Blocks * head.Features.Length)]
        : [.. Enumerable.Range(0, balls.Blocks).Select(_ => new Cholesky(head.Features.Length))];

    /// <summary>The whole diagonal, and then its inverse. An exact factor has no need of it.</summary>
    private readonly double[] diagonal = LargeArray.Unset<double>(head.IsExact ? 0 : balls.Dimension);

    /// <summary>Starts again, from the curvature of the rows' terms.</summary>
    public void Measure(RowSample sample, double[] partWeights, double width)
    {
        Array.ForEach(factors, factor => factor.Clear());
        Array.Clear(diagonal);
        int thinning = head.Thinning(sample.CurvedRows);
        sample.Sweep(shard => shard.CurvedRows > 0, (shard, work) => Measure(shard, partWeights, width, thinning, work), Merge);
    }

    /// <summary>Adds weight × gradient × gradientᵀ to a coupled factor.</summary>
    public void AddOuter(double weight, ReadOnlySpan<double> gradient) => factors[0].AddOuter(weight, Pack(gradient));

    /// <summary>Adds a feature's number and a lane's to each diagonal entry, and factorises.</summary>
    public void Factorise(double[] byFeature, double[] byLane, int threads)
    {
        for (int block = 0; block < balls.Blocks; block++)
        {
            for (int place = 0; place < size; place++)
            {
                int feature = head.Features[place];
                ref double entry = ref Line(block, place)[place];
                // Thinning may have missed all the rows of a rare feature.
                entry = head.IsExact ? entry : Math.Max(entry, diagonal[(feature * balls.Stride) + block]);
                entry += byFeature[feature] + byLane[block];
            }
        }
        OrderedWork.Run(factors.Length, threads, (i, _) => factors[i].Factorise());
        if (size < balls.Width)
        {
            stretches.Each(part => InvertDiagonal(diagonal.AsSpan(part.Entries), byFeature.AsSpan(part.Features), byLane));
        }
    }

    public void Solve(double[] right, double[] solution)
    {
        double[] packed = Pack(right);
        for (int i = 0; i < factors.Length; i++)
        {
            factors[i].Solve(packed.AsSpan(i * size));
        }
        if (size < balls.Width)
        {
            stretches.Each(
                part => Dense.Multiply(solution.AsSpan(part.Entries), right.AsSpan(part.Entries), diagonal.AsSpan(part.Entries)));
        }
        for (int block = 0, at = 0; block < balls.Blocks; block++)
        {
            foreach (int feature in head.Features)
            {
                solution[(feature * balls.Stride) + block] = packed[at++];
            }
        }
    }

    /// <summary>A row of a block's own triangle.</summary>
    private Span<double> Line(int block, int place) =>
        head.IsCoupled ? factors[0].Row((block * size) + place)[(block * size)..] : factors[block].Row(place);

    private double[] Pack(ReadOnlySpan<double> vector)
    {
        double[] packed = new double[balls.Blocks * size];
        for (int block = 0, at = 0; block < balls.Blocks; block++)
        {
            foreach (int feature in head.Features)
            {
                packed[at++] = vector[(feature * balls.Stride) + block];
            }
        }
        return packed;
    }

    private static void InvertDiagonal(Span<double> entries, ReadOnlySpan<double> byFeature, ReadOnlySpan<double> byLane)
    {
        for (int feature = 0; feature < byFeature.Length; feature++)
        {
            Span<double> lanes = entries.Slice(feature * byLane.Length, byLane.Length);
            for (int lane = 0; lane < lanes.Length; lane++)
            {
                lanes[lane] = 1 / (lanes[lane] + byFeature[feature] + byLane[lane]);
            }
        }
    }

    /// <summary>Sums bend × row × rowᵀ over a shard's terms: a triangle for each lane, and the diagonal.</summary>
    private void Measure(Shard shard, double[] partWeights, double width, int thinning, Workspace work)
    {
        work.Moments(balls.Blocks * Triangle.Size(size)).Clear();
        Span<double> squares = work.Output(head.IsExact ? 0 : shard.Rows.Dimension);
        squares.Clear();
        for (int first = 0; first < shard.CurvedRows; first += work.Rows.Length)
        {
            ReadOnlySpan<int> rows = work.Rows.AsSpan(0, shard.LoadCurved(first, partWeights, width, work));
            shard.Rows.Table.Prefetch(rows);
            AddTriangles(shard.Rows, rows, (thinning - (first % thinning)) % thinning, thinning, work);
            if (!head.IsExact)
            {
                AddSquares(shard, rows, work.Bends, squares);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTriangles(ShardRows shard, ReadOnlySpan<int> rows, int first, int thinning, Workspace work)
    {
        (int stride, int blocks, int triangle) = (balls.Stride, balls.Blocks, Triangle.Size(size));
        Span<double> moments = work.Moments(blocks * triangle), value = stackalloc double[size];
        Span<int> index = stackalloc int[size];
        SparseRows table = shard.Rows;
        int[] places = head.Places;
        for (int b = first; b < rows.Length; b += thinning)
        {
            int length = 0;
            for (int entry = table.Start[rows[b]], end = table.Start[rows[b] + 1]; entry < end; entry++)
            {
                if (places[shard.Feature(table.Index[entry])] is var place and >= 0)
                {
                    index[length] = place;
                    value[length++] = table.ValueAt(entry);
                }
            }
            for (int lane = 0; lane < blocks; lane++)
            {
                if (work.Bends[(b * stride) + lane] is var bend and not 0)
                {
                    Triangle.AddOuter(moments.Slice(lane * triangle, triangle), thinning * bend, index[..length], value);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSquares(Shard shard, ReadOnlySpan<int> rows, Span<double> allBends, Span<double> squares)
    {
        SparseRows table = shard.Rows.Rows;
        for (int b = 0; b < rows.Length; b++)
        {
            Span<double> bends = allBends.Slice(b * balls.Stride, balls.Stride);
            if (shard.OwnLane >= 0)
            {
                bends[shard.OwnLane] = Dense.Sum(bends);
            }
            Range entries = table.Start[rows[b]]..table.Start[rows[b] + 1];
            Strided.AddSquares(table.Index.AsSpan(entries), table.Value is null ? [] : table.Value.AsSpan(entries), bends, squares);
        }
    }

    /// <summary>A term is its lane's score less the own lane's, so its triangle enters both of their blocks and the one between.</summary>
    private void Merge(Shard shard, Workspace work)
    {
        (int triangle, int own) = (Triangle.Size(size), shard.OwnLane);
        for (int lane = 0; lane < balls.Blocks; lane++)
        {
            ReadOnlySpan<double> moments = work.Moments(balls.Blocks * triangle).Slice(lane * triangle, triangle);
            for (int place = 0; place < size && lane != own; place++)
            {
                ReadOnlySpan<double> line = moments.Slice(Triangle.Size(place), place + 1);
                Dense.Add(Line(lane, place), 1, line);
                if (own >= 0)
                {
                    Dense.Add(Line(own, place), 1, line);
                }
                if (own >= 0 && head.IsCoupled)
                {
                    factors[0].SubtractSymmetric(Math.Max(lane, own) * size, Math.Min(lane, own) * size, line);
                }
            }
        }
        if (!head.IsExact)
        {
            shard.Rows.AddTo(diagonal, 1, work.Output(shard.Rows.Dimension));
        }
    }
}
