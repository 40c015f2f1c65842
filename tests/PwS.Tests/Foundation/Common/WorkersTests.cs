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
}
