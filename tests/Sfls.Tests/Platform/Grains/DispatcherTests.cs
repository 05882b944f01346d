using CsCheck;
using Sfls.Algorithms;
using Sfls.Algorithms.Runs;
using Sfls.Grains.Campaigns;
using Sfls.Grains.Contracts;
using Sfls.Grains.Workers;
using Sfls.Storage.Formats;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Trials;
using Sfls.Tests.Support;

namespace Sfls.Tests.Platform;

/// <summary>The manager's logic, with no Orleans, store or clock.</summary>
public sealed class DispatcherTests
{
    private static readonly Guid A = Guid.NewGuid(), B = Guid.NewGuid();

    [Fact]
    public void Lost_and_repeated_messages_dead_silos_and_torn_saves_never_change_the_outcome() => Gen.Int.CheckEach(
        20,
        seed =>
        {
            const int Rows = 300;
            var random = new Random(seed);
            Ledger ledger = NewLedger(Rows);
            SavedCampaign saved = new(Plan(Rows));
            var dispatcher = new Dispatcher(ledger, resumed: false);
            var silos = Enumerable.Range(0, 3).Select(_ => (Id: Guid.NewGuid(), Held: new List<RowReport>())).ToArray();
            ExchangeRequest late = null;
            for (int turn = 1; ledger.Header.State != CampaignState.Completed; turn++)
            {
                Assert.True(turn < 20_000, "The campaign is stuck.");
                TimeSpan now = turn * TimeSpan.FromMilliseconds(200);
                ref var silo = ref silos[random.Next(silos.Length)];
                silo.Held = silo.Held.ConvertAll(row => !row.Report.HasEnded && random.Next(2) == 0 ? Finished(row.Ticket) : row);
                var request = new ExchangeRequest(silo.Id, turn, [.. silo.Held], random.Next(20), 4);
                ExchangeReply reply = random.Next(10) == 0 ? null : dispatcher.Exchange(request, now);
                if (reply is not null && random.Next(10) > 0)
                {
                    silo.Held.RemoveAll(row => row.Report.HasEnded || reply.Revoked.Contains(row.Ticket.Row));
                    silo.Held.AddRange(reply.Work.Select(work => new RowReport(work.Ticket, new(TrialOutcome.Computing))));
                }

                dispatcher.Exchange(late = random.Next(3) == 0 ? request : late ?? request, now);
                dispatcher.Expire(now);
                Assert.Equal(dispatcher.HeldRows.Count(), dispatcher.HeldRows.Except(ledger.Ready).Count());
                silo = random.Next(30) == 0 ? (Guid.NewGuid(), []) : silo;

                bool crash = random.Next(25) == 0;
                saved.Save(ledger, lands: () => !crash || random.Next(2) == 0);
                if (crash)
                {
                    dispatcher = new Dispatcher(ledger = saved.Load(), resumed: true);
                }
            }

            int best = Enumerable.Range(0, Rows).MinBy(Objective);
            Assert.All(ledger.Rows, row => Assert.Equal(
                Enumerable.Range(0, row.Position == best ? 2 : 1).Select(rung => Objective(row.Position) - rung),
                row.Results.Select(run => run.Objective)));
            Assert.Equal([0, 0, Rows, 0, 0], ledger.TakeChanges([], 0).Header.Counts);
        });

    [Fact]
    public void A_quiet_silos_rows_go_to_another_and_its_late_claim_is_revoked()
    {
        var dispatcher = new Dispatcher(NewLedger(1), resumed: false);
        Assignment first = dispatcher.Exchange(new(A, 1, [], 1, 1), TimeSpan.Zero).Work.Single();
        Assert.Equal(0, dispatcher.Expire(Dispatcher.Lease));
        Assert.Empty(dispatcher.Exchange(new(B, 1, [], 1, 1), Dispatcher.Lease).Work);
        Assert.Equal(1, dispatcher.Expire(2 * Dispatcher.Lease));
        Assignment second = dispatcher.Exchange(new(B, 2, [], 1, 1), 2 * Dispatcher.Lease).Work.Single();
        Assert.Equal((first.Ticket, false, true), (second.Ticket, first.Order.CountCrashes, second.Order.CountCrashes));
        Assert.Equal(
            [0], dispatcher.Exchange(new(A, 2, [new(first.Ticket, new(TrialOutcome.Computing))], 0, 1), 2 * Dispatcher.Lease).Revoked);
    }

    [Fact]
    public void A_result_for_a_budget_that_has_since_been_raised_is_not_taken_for_the_new_one()
    {
        Ledger ledger = NewLedger(1, tuning: null);
        var dispatcher = new Dispatcher(ledger, resumed: false);
        Ticket old = dispatcher.Exchange(new(A, 1, [], 1, 1), default).Work.Single().Ticket;
        Amendments.Extend(ledger, new() { Steps = 500 });
        Assert.Equal(500, dispatcher.Exchange(new(A, 2, [Finished(old)], 1, 1), default).Work.Single().Order.Budget.Steps);
        Assert.Empty(ledger.Rows[0].Results);
    }

    [Fact]
    public void A_retried_trial_that_proves_better_takes_the_full_budget_from_the_old_winner()
    {
        Ledger ledger = NewLedger(2);
        ledger.Fail(1, "first");
        ledger.Finish(0, Summary(-1));
        ledger.Finish(0, Summary(-2));
        Assert.Equal((CampaignState.Completed, 1), (ledger.Header.State, Amendments.Retry(ledger, trial: null)));
        ledger.Finish(1, Summary(-5));
        Assert.Equal([(TrialState.Completed, 0, 1), (TrialState.Pending, 1, 1)],
            ledger.Rows.Select(row => (row.State, row.Target, row.Results.Count)));
        Assert.Equal(["first"], ledger.Rows[1].Errors);
    }

    [Fact]
    public void Finishing_a_trial_rewrites_one_page_and_a_small_header_in_a_campaign_of_any_size()
    {
        int[] Written(int rows)
        {
            Ledger ledger = NewLedger(rows);
            ledger.Finish(3, Summary(-1));
            LedgerChanges changes = ledger.TakeChanges([], 0);
            int page = Assert.Single(changes.Rows) / StoredCampaign.PageRows;
            return [changes.Header.ToBytes().Length, StoredCampaign.PageBytes(page, changes.Header, ledger.Rows).Length];
        }

        Assert.Equal(Written(300), Written(3000));
    }

    [Fact]
    public void Workers_are_shared_evenly_and_none_idles_while_work_waits() =>
        Gen.Select(Gen.Int[0, 40], Gen.Int[0, 20].Array[1, 6]).CheckEach(1000, input =>
        {
            (int workers, int[] demands) = input;
            int[] shares = FairShare.Split(workers, demands);
            Assert.Equal(Math.Min(workers, demands.Sum()), shares.Sum());
            Assert.All(shares.Zip(demands), pair =>
                Assert.True(pair.First == pair.Second || (pair.First < pair.Second && pair.First >= shares.Max() - 1)));
        });

    private static double Objective(int row) => -1 - (row * 37 % 307);

    private static RunSummary Summary(double objective) => new(RunStatus.Budget, objective, -1, true, 0, null, 10, null, 1);

    private static RowReport Finished(Ticket ticket) =>
        new(ticket, new(TrialOutcome.Finished) { Summary = Summary(Objective(ticket.Row) - ticket.Rung) });

    private static CampaignPlan Plan(int rows, int? tuning = 10) => Campaigns.Plan(
        $"{Campaigns.Inventory}budget: {{steps: 100}}\ngrid: {{tau: [{string.Join(", ", Enumerable.Range(1, rows))}]}}\n"
        + (tuning is null ? "" : $"tuning: {{steps: {tuning}}}"));

    private static Ledger NewLedger(int rows, int? tuning = 10) => new SavedCampaign(Plan(rows, tuning)).Load();
}
