using System.Collections.Concurrent;

namespace PwS.Foundation.Common;

/// <summary>Workers that keep their buffers from job to job, and from one list of jobs to the next.</summary>
/// <param name="hire">Makes one, on the thread that first needs it.</param>
internal sealed class Workers<T>(Func<T> hire) : IDisposable
    where T : class, IDisposable
{
    private readonly ConcurrentStack<T> _idle = new();

    /// <inheritdoc cref="WorkerPool"/>
    public void Run<TJob>(
        IReadOnlyList<TJob> jobs, int threads, Action<T, TJob> work, CancellationToken cancellation) =>
        WorkerPool.Share([.. jobs.Select(job => Job(worker => work(worker, job)))], threads, cancellation);

    /// <summary>A job for a <see cref="WorkerPool"/> that borrows one of them.</summary>
    public Action<CancellationToken> Job(Action<T> work) => _ =>
    {
        T worker = _idle.TryPop(out T? idle) ? idle : hire();
        try
        {
            work(worker);
        }
        finally
        {
            _idle.Push(worker);
        }
    };

    public void Dispose()
    {
        while (_idle.TryPop(out T? worker))
        {
            worker.Dispose();
        }
    }
}
