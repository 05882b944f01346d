using System.Text.Json.Nodes;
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
    private const string ErrorNotice = "error: ", OldErrorNotice = "earlier error, since retried: ";

    private readonly int[] counts = new int[CampaignHeader.States];
    private readonly ProblemKinds kinds;
    private readonly List<TrialRow> rows;
    private readonly List<int> openByProblem = [];
    private readonly List<List<int>> rowsByProblem = [];
    private readonly SortedSet<int> ready = [];
    private readonly HashSet<int> changedRows = [];
    private readonly List<Proposal> newProposals = [];

    /// <summary>Null unless the campaign adds trials of its own accord: its sampler learns, or it fits its winner again.</summary>
    private Search? search;

    /// <summary>A design that the user has enlarged, until it is handed over for writing.</summary>
    private CampaignDesign? newDesign;

    /// <summary>How many rows have been handed over for writing, and how many of those the store is known to have.</summary>
    private int rowsTaken, rowsStored;

    public Ledger(CampaignHeader header, CampaignDesign design, Growth stored, ProblemKinds kinds)
    {
        (Header, Design, rows, this.kinds) = (header, design, [.. stored.Rows], kinds);
        rowsTaken = rowsStored = rows.Count;

        // The pages and the header are not written as one, so what follows from them is worked out afresh.
        Adopt(design, stored.Proposals, firstNewRow: 0);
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
            Put(Rows[row].State == TrialState.Pending ? Rows[row] : Rows[row] with { State = TrialState.Pending });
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

        // Only folds are pooled, and the counts behind a score can be large.
        result = row.Fold == 0 && result.HeldOut is { } score ? result with { HeldOut = score with { Limits = [] } } : result;
        bool done = row.Results.Count >= row.Target;
        End(row with { Results = [.. row.Results, result], Progress = null, State = done ? TrialState.Completed : TrialState.Pending });
    }

    public void Fail(int position, string error)
    {
        TrialRow row = Rows[position];
        error = error.Length > LongestError ? error[..LongestError] + "…" : error;
        Notify($"{ErrorNotice}trial {row.Id} failed: {error}");
        End(row with { Errors = [.. row.Errors, error], State = TrialState.Failed });
    }

    /// <summary>Drops a trial from the last rung that it was given, whether or not it has finished that.</summary>
    public void Skip(int position)
    {
        search?.Forget();
        End(Rows[position].Forget(Rows[position].Target) with { State = TrialState.Skipped });
    }

    /// <summary>Adds the plan's new problems and points.</summary>
    /// <exception cref="InputException">They could not compete with the campaign's own.</exception>
    public void Grow(CampaignPlan plan)
    {
        CampaignPlan grown = new Resubmission(Design, rows, plan, kinds).Grow([.. search?.Proposals ?? []]);
        int known = rows.Count;
        if (grown.Trials.Count > known || !JsonNode.DeepEquals(grown.Design.WithBudget(Header.Budget).ToJson(), Design.ToJson()))
        {
            rows.AddRange(grown.Trials.Skip(known));
            (newDesign, HasChanged) = (grown.Design, true);
            Adopt(grown.Design, grown.Proposals, known);
        }
    }

    public void Notify(string notice) => Amend(Header with
    {
        Notices = [.. Header.Notices.TakeLast(CampaignHeader.NoticesKept - 1), notice],
        NoticeCount = Header.NoticeCount + 1,
    });

    public void SetState(CampaignState state)
    {
        Enter(state);
        UpdateState();
    }

    /// <summary>Pauses the campaign if its deadline has passed.</summary>
    public void CheckDeadline(DateTimeOffset now)
    {
        if (now >= Header.Deadline)
        {
            Amend(Header with { State = CampaignState.Paused, Deadline = null, OutOfTime = true });
        }
    }

    public void NotePruned() => Amend(Header with { Pruned = true });

    /// <summary>Begins a new submission: nothing has been computed for it yet.</summary>
    public void Resubmit(DateTimeOffset? deadline = null)
    {
        Amend(Header with { Submission = Header.Submission + 1, Deadline = deadline });
        for (int i = 0; i < rows.Count; i++)
        {
            rows[i] = rows[i].Reused ? rows[i] : rows[i] with { Reused = true };
        }

        SetState(CampaignState.Running);
    }

    /// <summary>Queues the failed rows again, or else one row that failed or was skipped. It says how many there were.</summary>
    public int Retry(TrialRow? only = null)
    {
        string retried = only is null ? ErrorNotice : $"{ErrorNotice}trial {only.Id}";
        Amend(Header with
        {
            Notices = [.. Header.Notices.Select(notice =>
                notice.StartsWith(retried, StringComparison.Ordinal) ? OldErrorNotice + notice[ErrorNotice.Length..] : notice)],
        });
        bool IsDue(TrialRow row) => only is null
            ? row.State == TrialState.Failed
            : row.Position == only.Position && row.State is TrialState.Failed or TrialState.Skipped;
        return Reopen(row => IsDue(row) ? row.Forget(row.Target) with { State = TrialState.Pending } : row);
    }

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
            Pruned = Header.Pruned && (Open == 0 || Header.State != CampaignState.Running),
            Rungs = Design.Schedule.Rungs.Count,
            Silos = silos,
            Running =
                [.. running.Take(CampaignHeader.RunningShown).Select(row => new RunningTrial(row.Id, row.Results.Count, row.Progress))],
        };
        Growth? growth = newDesign is not null ? new(rows[rowsTaken..], [.. search?.Proposals ?? []], newDesign)
            : HasGrown || newProposals.Count > 0 ? new(rows[rowsTaken..], [.. newProposals])
            : null;
        LedgerChanges changes = new(Header, [.. changedRows], growth);
        changedRows.Clear();
        newProposals.Clear();
        (rowsTaken, newDesign, HasChanged) = (rows.Count, null, false);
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

    private void Adopt(CampaignDesign design, IReadOnlyList<Proposal> proposals, int firstNewRow)
    {
        Design = design.WithBudget(Header.Budget);
        search = proposals.Count > 0 || design.Selection is not null ? new(design, rows, proposals, kinds) : null;
        while (rowsByProblem.Count < design.Problems.Count)
        {
            rowsByProblem.Add([]);
            openByProblem.Add(0);
        }

        Admit(firstNewRow);
        for (int problem = 0; problem < design.Problems.Count; problem++)
        {
            Propose(problem);
            Promote(problem);
        }

        UpdateState();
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

    private void Propose(int problem)
    {
        int known = rows.Count;
        if (search?.Continue(problem) is [_, ..] proposals)
        {
            newProposals.AddRange(proposals);
            HasChanged = true;
            Admit(known);
        }
    }

    private void Amend(CampaignHeader header) => (Header, HasChanged) = (header, true);

    private void Enter(CampaignState state) => Amend(Header with
    {
        State = state,
        Deadline = state is CampaignState.Running or CampaignState.Paused ? Header.Deadline : null,
        OutOfTime = Header.OutOfTime && state == CampaignState.Paused,
    });

    private int Reopen(Func<TrialRow, TrialRow> change)
    {
        search?.Forget();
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
        Propose(row.Problem);
        Promote(row.Problem);
        UpdateState();
    }

    private void Promote(int problem)
    {
        if (openByProblem[problem] > 0 || (!Design.Schedule.IsTuned && Design.Selection is null))
        {
            return;
        }

        Standings standings = Design.Rank(problem, rowsByProblem[problem].Select(row => Rows[row]));
        if (standings.ToRefit is { } winner)
        {
            int known = rows.Count;
            search!.Refit(winner);
            HasChanged = true;
            Admit(known);
        }

        foreach ((TrialRow old, int target) in standings.Targets().Where(aim => aim.Row.Target != aim.Target))
        {
            // A target falls only after a retry or new points have brought a better rival.
            TrialRow row = (old with { Target = target }).Forget(target + 1);
            Put(row.State == TrialState.Skipped ? row
                : row.Results.Count > target ? row with { State = TrialState.Completed, Progress = null }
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
            Enter(state);
        }
    }

    private void Count(TrialRow row, int change)
    {
        counts[(int)row.State] += change;
        openByProblem[row.Problem] += IsOpen(row) ? change : 0;
    }
}
