using Sfls.Algorithms.Runs;
using Sfls.Sweeps.Campaigns;

namespace Sfls.Grains.Campaigns;

/// <summary>What the running trials have reported, in a bounded number of points each.</summary>
internal sealed class Traces
{
    private const int MostPoints = 120;

    private readonly Dictionary<int, (RunSummary Latest, List<TracePoint> Points)> byRow = [];

    public IEnumerable<(int Row, RunSummary Latest)> All => byRow.Select(entry => (entry.Key, entry.Value.Latest));

    public (RunSummary? Latest, TracePoint[] Points) Of(int row) =>
        byRow.TryGetValue(row, out var trace) ? (trace.Latest, [.. trace.Points]) : (null, []);

    public void Note(int row, RunSummary run)
    {
        List<TracePoint> points = byRow.TryGetValue(row, out var trace) ? trace.Points : [];
        TracePoint next = TracePoint.Of(run);
        points.RemoveAll(point => point.Work >= next.Work);
        points.Add(next);
        if (points.Count > MostPoints)
        {
            // The point with the nearest neighbours goes, so those that stay are spread evenly over the run.
            points.RemoveAt(Enumerable.Range(1, points.Count - 2).MinBy(i => points[i + 1].Work - points[i - 1].Work));
        }

        byRow[row] = (run, points);
    }

    public void Forget(int row) => byRow.Remove(row);
}
