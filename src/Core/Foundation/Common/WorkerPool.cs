using System.Runtime.ExceptionServices;

namespace PwS.Foundation.Common;

/// <summary>
/// Shares jobs among threads. Jobs start in order; the first failure stops the rest, and is thrown as it was.
/// </summary>
internal static class WorkerPool
{
    /// <summary>A host's own threads may have stacks too small for the kernels' buffers.</summary>
    private const int StackBytes = 8 << 20;

    private const int RowsInARun = 256;

    /// <summary>A thread of a pool that shares out jobs of its own takes part in them.</summary>
    [ThreadStatic]
    private static bool _isWorker;

    /// <summary>Each job is given its index, and a token that another's failure also cancels.</summary>
    public static void Share(int count, int threads, Action<int, CancellationToken> job, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        ExceptionDispatchInfo? failure = null;
        int next = -1;
        void Work()
        {
            _isWorker = true;
            try
            {
                for (int i; (i = Interlocked.Increment(ref next)) < count;)
                {
                    stop.Token.ThrowIfCancellationRequested();
                    job(i, stop.Token);
                }
            }
            catch (Exception error)
            {
                Fail(error);
            }
        }

        void Fail(Exception error)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
            stop.Cancel();
        }

        int hired = Math.Min(Math.Max(threads, 1), count) - (_isWorker ? 1 : 0);
        List<Thread> crew = [];
        try
        {
            while (crew.Count < hired)
            {
                var thread = new Thread(Work, StackBytes);
                thread.Start();
                crew.Add(thread);
            }
        }
        catch (OutOfMemoryException error)
        {
            // This is how .NET reports a limit on processes, too.
            Fail(new IOException("Cannot start a thread: use fewer, or raise the limit on processes.", error));
        }

        if (_isWorker)
        {
            Work();
        }

        crew.ForEach(thread => thread.Join());
        cancellation.ThrowIfCancellationRequested();
        failure?.Throw();
    }

    public static void Share(Action<CancellationToken>[] jobs, int threads, CancellationToken cancellation) =>
        Share(jobs.Length, threads, (i, token) => jobs[i](token), cancellation);

    /// <summary>Shares a table's rows in runs that stay in the cache, each given as its first and its end.</summary>
    public static void ShareRows(int rows, int threads, Action<int, int> job) => Share(
        (rows + RowsInARun - 1) / RowsInARun, threads,
        (run, _) => job(run * RowsInARun, Math.Min((run + 1) * RowsInARun, rows)), default);

    public static void Share(int threads, params Action[] jobs) =>
        Share(jobs.Length, threads, (i, _) => jobs[i](), default);

    public static (TFirst First, TSecond Second) Both<TFirst, TSecond>(
        int threads, Func<TFirst> first, Func<TSecond> second)
    {
        (TFirst First, TSecond Second) results = default;
        Share(threads, () => results.First = first(), () => results.Second = second());
        return results;
    }
}
