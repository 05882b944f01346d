using System.Collections.Concurrent;

namespace Sfls.Storage.Stores;

/// <summary>
/// The one thread that writes to an embedded store. Writes that arrive together share a transaction, and so one flush to disk.
/// </summary>
internal sealed class SqliteWriter : IDisposable
{
    private const int LargestGroup = 1024;

    private readonly BlockingCollection<Change> waiting = [];
    private readonly SqliteSession session;
    private readonly Func<Exception, Exception> explain;
    private readonly Thread thread;

    public SqliteWriter(SqliteSession session, Func<Exception, Exception> explain)
    {
        (this.session, this.explain) = (session, explain);
        thread = new Thread(Work) { Name = "sfls store", IsBackground = true };
        thread.Start();
    }

    /// <summary>Completes, with what the change returned, once it is on disk.</summary>
    public Task<bool> CommitAsync(Func<SqliteSession, bool> apply, bool needsTransaction = true)
    {
        var change = new Change(apply, needsTransaction);
        try
        {
            waiting.Add(change);
        }
        catch (InvalidOperationException)
        {
            // The silo is leaving and the store is sound, so this is not a StoreException: the caller may ask the next silo.
            change.SetException(new ObjectDisposedException(null, "The store has been closed."));
        }

        return change.Task;
    }

    public void Dispose()
    {
        waiting.CompleteAdding();
        thread.Join();
        session.Dispose();
    }

    private void Work()
    {
        foreach (Change first in waiting.GetConsumingEnumerable())
        {
            List<Change> group = [first];
            while (group.Count < LargestGroup && waiting.TryTake(out Change? next))
            {
                group.Add(next);
            }

            Commit(group.FindAll(change => change.NeedsTransaction), inTransaction: true);
            Commit(group.FindAll(change => !change.NeedsTransaction), inTransaction: false);
        }
    }

    private void Commit(List<Change> group, bool inTransaction)
    {
        if (group.Count == 0)
        {
            return;
        }

        try
        {
            if (session.InTransaction)
            {
                // The last group failed halfway.
                session.Execute("ROLLBACK");
            }

            if (inTransaction)
            {
                session.Execute("BEGIN IMMEDIATE");
            }

            List<bool> outcomes = group.ConvertAll(change => change.Apply(session));
            if (inTransaction)
            {
                session.Execute("COMMIT");
            }

            for (int i = 0; i < group.Count; i++)
            {
                group[i].SetResult(outcomes[i]);
            }
        }
        catch (Exception failure)
        {
            group.ForEach(change => change.TrySetException(explain(failure)));
        }
    }

    private sealed class Change(Func<SqliteSession, bool> apply, bool needsTransaction)
        : TaskCompletionSource<bool>(TaskCreationOptions.RunContinuationsAsynchronously)
    {
        public Func<SqliteSession, bool> Apply => apply;

        public bool NeedsTransaction => needsTransaction;
    }
}
