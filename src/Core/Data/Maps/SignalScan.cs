using PwS.Data.Fits;
using PwS.Foundation.Kernels;

namespace PwS.Data.Maps;

/// <summary>Reads a map into floats, together with the hits and variances that are in the same table.</summary>
internal sealed class SignalScan : MapScan
{
    private readonly PixelBuffer _pixels;

    public SignalScan(MapFile file, bool[] blocks, PixelBuffer pixels)
        : base(file, blocks)
    {
        _pixels = pixels;
        ChoosePages(pixels, sizeof(float));
    }

    /// <summary>Subtracted from every value before it is narrowed to a float.</summary>
    public double Offset { get; init; }

    /// <summary>Pixels are missing where this is not positive.</summary>
    public FitsColumn? Hits { get; init; }

    /// <summary>The variances or hits to keep, and where.</summary>
    public (FitsColumn Column, VarianceStore Store)? Noise
    {
        get;
        init => ChoosePages((field = value)?.Store.Pixels, sizeof(byte));
    }

    protected override void Take(ValueRun run)
    {
        var pixels = run.Destination<float>(_pixels);
        var format = File.Values.Format;
        if (format.IsPlainSingle && Offset == 0)
        {
            format.DecodeSingles(run.Words(File.Values), pixels);
        }
        else
        {
            Narrow(run.Values(File.Values), format.ZeroIsMeasured, pixels);
        }

        if (Hits is not null && !run.ArePositive(Hits))
        {
            var hits = run.Values(Hits);
            for (int i = 0; i < hits.Length; i++)
            {
                pixels[i] = hits[i] > 0 ? pixels[i] : 0;
            }
        }

        run.Commit<float>(_pixels);
        Noise?.Store.Add(run, Noise.Value.Column);
    }

    private void Narrow(ReadOnlySpan<double> values, bool zeroIsMeasured, Span<float> pixels)
    {
        double offset = Offset;
        for (int i = 0; i < values.Length; i++)
        {
            float narrow = (float)(values[i] - offset);
            bool missing = double.IsNaN(values[i]) || (values[i] == 0 && !zeroIsMeasured);
            pixels[i] = missing ? 0 : narrow == 0 ? float.NegativeZero : narrow;
        }
    }
}
