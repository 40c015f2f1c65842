namespace PwS.Foundation.Common;

/// <summary>
/// Jobs for a <see cref="WorkerPool"/> that later jobs can wait for. Since jobs start in order, such a wait always
/// ends: by the earlier jobs' success, or by the cancellation that follows a failure.
/// </summary>
/// <param name="job">Is given each index once.</param>
internal sealed class JobGroup(int count, Action<int, CancellationToken> job) : IDisposable
{
    private readonly bool[] _started = new bool[count];
    private readonly ManualResetEventSlim[] _done =
        [.. Enumerable.Range(0, count).Select(_ => new ManualResetEventSlim())];

    public Action<CancellationToken>[] Jobs =>
        [.. _done.Select((_, index) => (Action<CancellationToken>)(token => Run(index, token)))];

    public void Wait(int index, CancellationToken cancellation) => _done[index].Wait(cancellation);

    public void Wait(CancellationToken cancellation) => Array.ForEach(_done, done => done.Wait(cancellation));

    /// <summary>Does those that have not started, and waits for the rest. An earlier job may call it too.</summary>
    public void Finish(CancellationToken cancellation)
    {
        for (int index = 0; index < count; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            Run(index, cancellation);
        }

        Wait(cancellation);
    }

    public void Dispose() => Array.ForEach(_done, done => done.Dispose());

    private void Run(int index, CancellationToken cancellation)
    {
        if (!Interlocked.Exchange(ref _started[index], true))
        {
            job(index, cancellation);
            _done[index].Set();
        }
    }
}
