using System.Diagnostics;

namespace PwS.Foundation.Common;

/// <summary>The stages of a patch's analysis.</summary>
internal enum Stage
{
    /// <summary>Of the maps that are read in strips, during the search.</summary>
    Reading,
    Projection,
    Transforms,
    Covariance,
    Filtering,
    Scan,
    Fitting,
    Subtraction,
    Evidence,
    Diagnostics,
    Checks,
}

/// <summary>One thread's time, by stage. Adding clocks together is thread-safe.</summary>
internal sealed class StageClock
{
    private readonly long[] _ticks = new long[Enum.GetValues<Stage>().Length];
    private long _last;

    public TimeSpan this[Stage stage] => Stopwatch.GetElapsedTime(0, _ticks[(int)stage]);

    public void Start() => _last = Stopwatch.GetTimestamp();

    /// <summary>Charges the time since the last lap, or the start, to a stage.</summary>
    public void Lap(Stage stage)
    {
        long now = Stopwatch.GetTimestamp();
        _ticks[(int)stage] += now - _last;
        _last = now;
    }

    /// <summary>Does some work, and charges its time to a stage. Thread-safe.</summary>
    public void Time(Stage stage, Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        Interlocked.Add(ref _ticks[(int)stage], Stopwatch.GetTimestamp() - start);
    }

    public void Add(StageClock other)
    {
        for (int i = 0; i < _ticks.Length; i++)
        {
            Interlocked.Add(ref _ticks[i], other._ticks[i]);
        }
    }
}
