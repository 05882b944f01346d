using Sfls.Algorithms;
using Sfls.Algorithms.Runs;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Ranking;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Campaigns;

/// <summary>
/// What is known about a campaign's rows, with the queue and counts that follow from it. It does no I/O. Changing a row
/// costs the same in a campaign of any size: the policy is consulted only when a problem has nothing left to run.
/// </summary>
internal sealed class Ledger
{
    private const int LongestError = 2000;

    private readonly int[] counts = new int[4];
    private readonly int[] openByProblem;
    private readonly List<TrialRow> rows;
    private readonly List<int>[] rowsByProblem;
    private readonly SortedSet<int> ready = [];
    private readonly HashSet<int> changedRows = [];
    private readonly List<Proposal> newProposals = [];

    /// <summary>Null unless the sampler learns.</summary>
    private readonly Search? search;

    /// <summary>How many rows have been handed over for writing, and how many of those the store is known to have.</summary>
    private int rowsTaken, rowsStored;

    public Ledger(CampaignHeader header, CampaignDesign design, Growth stored)
    {
        (Header, Design, rows) = (header, design.WithBudget(header.Budget), [.. stored.Rows]);
        rowsTaken = rowsStored = rows.Count;
        rowsByProblem = [.. design.Problems.Select(_ => new List<int>())];
        openByProblem = new int[design.Problems.Count];
        search = stored.Proposals.Count > 0 ? new(design, rows, stored.Proposals) : null;
        Admit(from: 0);

        // The pages and the header are not written as one, so what follows from them is worked out afresh.
        Settle();
    }

    public CampaignHeader Header { get; private set; }

    public CampaignDesign Design { get; private set; }

    public IReadOnlyList<TrialRow> Rows => rows;

    /// <summary>Whether new rows wait to be stored before they can run.</summary>
    public bool HasGrown => rowsTaken < rows.Count;

    /// <summary>The rows that wait for a worker, in the order of the plan.</summary>
    public IReadOnlyCollection<int> Ready => ready;

    public bool HasChanged { get; private set; }

    private int Open => counts[(int)TrialState.Pending] + counts[(int)TrialState.Running];

    public static bool IsOpen(TrialRow row) => row.State is TrialState.Pending or TrialState.Running;

    public int TakeNext() => ready.Min is var row && ready.Remove(row) ? row : throw new InvalidOperationException("No row is ready.");

    /// <summary>Takes a row off the queue. False if it was not waiting.</summary>
    public bool Take(int row) => ready.Remove(row);

    /// <summary>Puts a row that nobody holds any longer back on the queue, if it has more to do.</summary>
    public void Release(int row)
    {
        if (IsOpen(Rows[row]) && row < rowsStored)
        {
            Put(Rows[row] with { State = TrialState.Pending });
            ready.Add(row);
        }
    }

    public void Put(TrialRow row)
    {
        TrialRow old = Rows[row.Position];
        if (row != old)
        {
            Count(old, -1);
            Count(rows[row.Position] = row, +1);
            Touch(row.Position);
        }
    }

    public void Touch(int row)
    {
        changedRows.Add(row);
        HasChanged = true;
    }

    public void Finish(int position, RunSummary result)
    {
        TrialRow row = Rows[position];
        if (row.Results is [.., var earlier] && result.Steps < earlier.Steps)
        {
            // Limits in different units cannot be compared beforehand.
            if (result.Status is not (RunStatus.Converged or RunStatus.Settled))
            {
                Notify($"warning: trial {row.Id}: its full budget ends sooner than tuning did, so the tuning run's answer stands.");
            }
            result = earlier;
        }

        bool done = row.Results.Count >= row.Target;
        End(row with { Results = [.. row.Results, result], Progress = null, State = done ? TrialState.Completed : TrialState.Pending });
    }

    public void Fail(int position, string error)
    {
        TrialRow row = Rows[position];
        error = error.Length > LongestError ? error[..LongestError] + "…" : error;
        Notify($"error: trial {row.Id} failed: {error}");
        End(row with { Errors = [.. row.Errors, error], State = TrialState.Failed });
    }

    public void Notify(string notice) => Amend(Header with
    {
        Notices = [.. Header.Notices.TakeLast(CampaignHeader.NoticesKept - 1), notice],
        NoticeCount = Header.NoticeCount + 1,
    });

    public void SetState(CampaignState state)
    {
        Amend(Header with { State = state });
        UpdateState();
    }

    /// <summary>Begins a new submission: nothing has been computed for it yet.</summary>
    public void Resubmit()
    {
        Amend(Header with { Submission = Header.Submission + 1 });
        for (int i = 0; i < rows.Count; i++)
        {
            rows[i] = rows[i] with { Reused = true };
        }

        SetState(CampaignState.Running);
    }

    /// <summary>Queues the failed rows again, and says how many there were.</summary>
    public int Retry() => Reopen(row => row.State == TrialState.Failed ? row with { State = TrialState.Pending } : row);

    /// <summary>Raises the full budget, and says how many finished rows go on.</summary>
    public int Extend(Budget budget)
    {
        Amend(Header with { Budget = budget });
        Design = Design.WithBudget(budget);
        return Reopen(row => row.Forget(Design.Schedule.FullRung));
    }

    /// <summary>The records to write, as of this moment. They count as written from here on.</summary>
    public LedgerChanges TakeChanges(IEnumerable<int> heldRows, int silos)
    {
        IEnumerable<TrialRow> running = heldRows.Select(row => Rows[row]).Where(row => row.State == TrialState.Running);
        Header = Header with
        {
            Revision = Header.Revision + 1,
            Counts = [.. counts],
            Rungs = Design.Schedule.Rungs.Count,
            Silos = silos,
            Running =
                [.. running.Take(CampaignHeader.RunningShown).Select(row => new RunningTrial(row.Id, row.Results.Count, row.Progress))],
        };
        LedgerChanges changes = new(Header, [.. changedRows], newProposals is [] ? null : new(rows[rowsTaken..], [.. newProposals]));
        changedRows.Clear();
        newProposals.Clear();
        (rowsTaken, HasChanged) = (rows.Count, false);
        return changes;
    }

    /// <summary>Lets new rows run, now that no crash can make the sampler propose others in their place.</summary>
    public void NoteStored(Growth growth)
    {
        rowsStored += growth.Rows.Count;
        foreach (TrialRow row in growth.Rows)
        {
            Release(row.Position);
        }
    }

    private void Admit(int from)
    {
        for (int position = from; position < rows.Count; position++)
        {
            rowsByProblem[rows[position].Problem].Add(position);
            Count(rows[position], +1);
            Release(position);
        }
    }

    private void Grow(int problem)
    {
        int known = rows.Count;
        while (search?.Next(problem) is { } proposal)
        {
            newProposals.Add(proposal);
            HasChanged = true;
        }
        Admit(known);
    }

    private void Amend(CampaignHeader header) => (Header, HasChanged) = (header, true);

    private int Reopen(Func<TrialRow, TrialRow> change)
    {
        TrialRow[] changed = [.. Rows.Select(change).Where(row => !ReferenceEquals(row, Rows[row.Position]))];
        foreach (TrialRow row in changed)
        {
            Put(row);
            Release(row.Position);
        }

        UpdateState();
        return changed.Length;
    }

    private void End(TrialRow row)
    {
        ready.Remove(row.Position);
        Put(row);
        Release(row.Position);
        Grow(row.Problem);
        Promote(row.Problem);
        UpdateState();
    }

    private void Settle()
    {
        for (int problem = 0; problem < openByProblem.Length; problem++)
        {
            Grow(problem);
            Promote(problem);
        }

        UpdateState();
    }

    private void Promote(int problem)
    {
        if (openByProblem[problem] > 0 || !Design.Schedule.IsTuned)
        {
            return;
        }

        Standings standings = TuningPolicy.Rank(Design.Schedule, rowsByProblem[problem].Select(row => Rows[row]));
        foreach ((TrialRow old, int target) in standings.Targets().Where(aim => aim.Row.Target != aim.Target))
        {
            // A target falls only after a retry has brought a better rival back.
            TrialRow row = (old with { Target = target }).Forget(target + 1);
            Put(row.Results.Count > target ? row with { State = TrialState.Completed, Progress = null }
                : row.State == TrialState.Completed ? row with { State = TrialState.Pending }
                : row);
            Release(row.Position);
        }
    }

    private void UpdateState()
    {
        CampaignState state = Header.State switch
        {
            CampaignState.Running or CampaignState.Paused when Open == 0 => CampaignState.Completed,
            CampaignState.Completed when Open > 0 => CampaignState.Running,
            var same => same,
        };
        if (state != Header.State)
        {
            Amend(Header with { State = state });
        }
    }

    private void Count(TrialRow row, int change)
    {
        counts[(int)row.State] += change;
        openByProblem[row.Problem] += IsOpen(row) ? change : 0;
    }
}
