using System.Collections.Concurrent;
using PwS.Foundation.Common;

namespace PwS.Tests.Foundation.Common;

public class WorkersTests
{
    [Fact]
    public void WorkersOutliveAListOfJobsAndAFailure()
    {
        var hired = new ConcurrentBag<MemoryStream>();
        byte[] jobs = [.. Enumerable.Range(0, 200).Select(i => (byte)i)];
        using (var workers = new Workers<MemoryStream>(Hire))
        {
            workers.Run(jobs, 3, (worker, job) => worker.WriteByte(job), default);
            Assert.Throws<IOException>(() => workers.Run(jobs, 3, (_, _) => throw new IOException(), default));
            workers.Run(jobs, 3, (worker, job) => worker.WriteByte(job), default);
        }

        Assert.InRange(hired.Count, 1, 3);
        Assert.Equal(jobs.Concat(jobs).Order(), hired.SelectMany(worker => worker.ToArray()).Order());
        Assert.DoesNotContain(hired, worker => worker.CanWrite);

        MemoryStream Hire()
        {
            var worker = new MemoryStream();
            hired.Add(worker);
            return worker;
        }
    }

    [Fact]
    public void AWorkerThatSharesOutJobsTakesPartAndAHostsThreadDoesNot()
    {
        var (outer, inner) = (0, new ConcurrentBag<int>());
        WorkerPool.Share(1, () =>
        {
            outer = Environment.CurrentManagedThreadId;
            WorkerPool.Share(5, 1, (_, _) => inner.Add(Environment.CurrentManagedThreadId), default);
            WorkerPool.Share(0, 3, (_, _) => inner.Add(-1), default);
        });
        Assert.NotEqual(Environment.CurrentManagedThreadId, outer);
        Assert.Equal(Enumerable.Repeat(outer, 5), inner);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void AnEarlierJobCanFinishAGroupWhoseJobsEachRunOnce(int threads)
    {
        var (runs, seen) = (new int[50], 0);
        using var group = new JobGroup(runs.Length, (i, _) => Interlocked.Increment(ref runs[i]));
        WorkerPool.Share([Finish, .. group.Jobs], threads, default);
        Assert.Equal(runs.Length, seen);
        Assert.All(runs, count => Assert.Equal(1, count));

        void Finish(CancellationToken token)
        {
            group.Finish(token);
            seen = runs.Sum();
        }
    }

    [Fact]
    public void AFailureInAGroupEndsTheWaitForIt()
    {
        using var waiting = new ManualResetEventSlim();
        using var group = new JobGroup(1, (_, token) =>
        {
            waiting.Wait(token);
            throw new IOException();
        });
        bool passed = false;
        Assert.Throws<IOException>(() => WorkerPool.Share([.. group.Jobs, Wait], 2, default));
        Assert.False(passed);

        void Wait(CancellationToken token)
        {
            waiting.Set();
            group.Wait(token);
            passed = true;
        }
    }
}
