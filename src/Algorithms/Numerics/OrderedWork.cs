using System.Runtime.ExceptionServices;

namespace Sfls.Algorithms.Numerics;

/// <summary>Shares jobs between threads, and merges what they made in the jobs' order, so that no sum depends on the threads.</summary>
internal static class OrderedWork
{
    /// <param name="jobs">How many jobs there are.</param>
    /// <param name="threads">The most threads to use.</param>
    /// <param name="work">Takes a job's number and a worker's. No two threads have the same worker.</param>
    /// <param name="merge">Follows each job on the same worker, one at a time.</param>
    public static void Run(int jobs, int threads, Action<int, int> work, Action<int, int>? merge = null)
    {
        int taken = 0, merged = 0;
        object turn = new();
        Exception? failure = null;

        void Attempt(Action<int, int> action, int job, int worker)
        {
            try
            {
                action(job, worker);
            }
            catch (Exception error)
            {
                // A job that left now would keep those after it waiting for their turn.
                Interlocked.CompareExchange(ref failure, error, null);
            }
        }

        void Serve(int worker)
        {
            for (int job; (job = Interlocked.Increment(ref taken) - 1) < jobs;)
            {
                Attempt(work, job, worker);
                if (merge is null)
                {
                    continue;
                }
                lock (turn)
                {
                    while (merged != job)
                    {
                        Monitor.Wait(turn);
                    }
                    Attempt(merge, job, worker);
                    merged++;
                    Monitor.PulseAll(turn);
                }
            }
        }

        var helpers = new Task[Math.Max(0, Math.Min(threads, jobs) - 1)];
        for (int i = 0; i < helpers.Length; i++)
        {
            int worker = i + 1;
            helpers[i] = Task.Run(() => Serve(worker));
        }
        Serve(0);
        Task.WaitAll(helpers);
        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }
}
