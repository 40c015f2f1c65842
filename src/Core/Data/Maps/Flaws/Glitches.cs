using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;

namespace PwS.Data.Maps.Flaws;

/// <summary>
/// Finds pixels, and groups up to four wide, that stand out from both sides more sharply than the beam allows. Whatever
/// has passed through a beam has flanks in proportion to its height, so no source is too bright to pass.
/// </summary>
/// <param name="variance">Pixels that it says are noisy may stand out further.</param>
internal sealed class Glitches(PixelLattice lattice, PixelFlaws flaws, double beamRadians, SkyMap? variance)
{
    /// <summary>A step of this many mean steps, or 9 standard deviations of a pixel, is looked at.</summary>
    public const double Suspect = 8;

    private const int Widest = 4, Flank = 3, Reach = Widest - 1 + Flank;

    /// <summary>The true beam may be this share of the stated one, or of its mean width, and make no glitch.</summary>
    private const double Narrowest = 0.6;

    /// <summary>
    /// The least and the greatest ratio of height to flank that is asked for. A source two pixels wide has 1.1.
    /// </summary>
    private const double LeastSharpness = 3, GreatestSharpness = 1e8;

    /// <summary>In standard deviations: the least height, and what noise may add to a source's.</summary>
    private const double LeastHeight = 7, Allowance = 2.5;

    /// <summary>The mean step between two Gaussian deviates, 2/√π.</summary>
    private const double MeanStep = 1.128;

    /// <summary>Adds the glitches among consecutive pixels to a list, with any that they lead to.</summary>
    public void Find((long First, int Count) run, List<long> found)
    {
        var (first, count, earlier) = (run.First, run.Count, found.Count);
        Span<double> values = stackalloc double[count];
        lattice.Read(first, values);
        ReadOnlySpan<byte> marks = flaws.Marks is { } all ? all.Slice<byte>(first, count) : [];
        for (int i = marks.IndexOfAnyExcept((byte)Flaw.None); (uint)i < marks.Length; i++)
        {
            values[i] = marks[i] == (byte)Flaw.None ? values[i] : double.NaN;
        }

        double step = TypicalStep(values);
        for (int i = 0, done = -1; step > 0 && (i = StepScan.NextAbove(values, i, Suspect * step)) >= 0; done = ++i)
        {
            // The pixels on both sides of the step.
            for (int each = i == done ? i + 1 : i; each <= i + 1; each++)
            {
                Follow(first + each, step / MeanStep, found, earlier);
            }
        }
    }

    /// <summary>The mean step without the outliers.</summary>
    private static double TypicalStep(ReadOnlySpan<double> values)
    {
        double mean = double.MaxValue / Suspect;
        for (double before = double.MaxValue; mean < 0.7 * before;)
        {
            (before, mean) = (mean, StepScan.MeanBelow(values, Suspect / 2 * mean));
        }

        return mean;
    }

    private double ValueAt(long pixel) => pixel < 0 || flaws[pixel] != Flaw.None ? double.NaN : lattice.ValueAt(pixel);

    /// <param name="earlier">How many of those found came of other runs.</param>
    private void Follow(long start, double sigma, List<long> found, int earlier)
    {
        if (found.IndexOf(start, earlier) >= 0 || !IsGlitch(start, sigma))
        {
            return;
        }

        // A streak is followed a little way. Its further parts are met where they cross other pixels' runs.
        int next = found.Count, end = next + 256;
        for (found.Add(start); next < found.Count && next < end; next++)
        {
            for (int way = 0; way < 4; way++)
            {
                long pixel = lattice.Step(found[next], way / 2, (2 * (way % 2)) - 1);
                if (pixel >= 0 && found.IndexOf(pixel, earlier) < 0 && IsGlitch(pixel, sigma))
                {
                    found.Add(pixel);
                }
            }
        }
    }

    private bool IsGlitch(long pixel, double sigma)
    {
        // Both lines are fetched together, so that their waits for memory overlap.
        const int Length = (2 * Reach) + 1;
        Span<double> lines = stackalloc double[2 * Length];
        Span<long> pixels = stackalloc long[lines.Length];
        lattice.Line(pixel, 0, pixels[..Length]);
        lattice.Line(pixel, 1, pixels[Length..]);
        lattice.Map.Pixels.Gather(pixels, lines);
        for (int i = 0; flaws.Marks is not null && i < lines.Length; i++)
        {
            lines[i] = ValueAt(pixels[i]);
        }

        for (int axis = 0; axis < 2; axis++)
        {
            ReadOnlySpan<double> line = lines.Slice(axis * Length, Length);

            // At a corner or among gaps there may be only one flank, on which a source can be very steep.
            for (int way = -1; way <= 1; way += 2)
            {
                double near = line[Reach + way], flank = Math.Max(Math.Abs(near - line[Reach + (2 * way)]), sigma);
                if (Math.Abs(line[Reach] - near) > GreatestSharpness * flank)
                {
                    return true;
                }
            }

            int lefts = SharpEdges(line, -1, sigma), rights = SharpEdges(line, 1, sigma);
            for (int shape = 0; lefts != 0 && rights != 0 && shape < Widest * Widest; shape++)
            {
                int before = shape % Widest, width = (shape / Widest) + 1;
                var (height, flank) = before < width && (lefts >> before & rights >> (width - 1 - before) & 1) != 0
                    ? Profile(line.Slice(Reach - before - Flank, width + (2 * Flank)))
                    : default;
                if (height > LeastHeight * sigma && height > LeastSharpness * flank
                    && Math.Max(sigma, NoiseRound(pixel)) * Math.Sqrt(Lightness(pixel)) is var noise
                    && height > LeastHeight * noise
                    && height > (Sharpness(pixel, axis, width) * flank) + (Allowance * noise))
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>A bit for each number of pixels from the middle, one way, after which a glitch could end.</summary>
    private static int SharpEdges(ReadOnlySpan<double> line, int way, double sigma)
    {
        int edges = 0;
        for (int i = 0, last = Reach; i < Widest; i++, last += way)
        {
            double outside = line[last + way], flank = Math.Abs(outside - line[last + (2 * way)]);
            edges |= Math.Abs(line[last] - outside) > Math.Max(LeastSharpness * flank, LeastHeight * sigma)
                ? 1 << i
                : 0;
        }

        return edges;
    }

    /// <summary>How far the middle of a line stands above or below both sides, and their greatest step.</summary>
    private static (double Height, double Flank) Profile(ReadOnlySpan<double> line)
    {
        double left = line[Flank - 1], right = line[^Flank], low = double.MaxValue, high = double.MinValue;
        foreach (double value in line[Flank..^Flank])
        {
            (low, high) = (Math.Min(low, value), Math.Max(high, value));
        }

        // The outermost pixels may be missing. Any other gap makes a NaN, which passes no test.
        double inner = Math.Max(Math.Abs(left - line[1]), Math.Abs(right - line[^2]));
        double outer = double.MaxNumber(Math.Abs(line[1] - line[0]), Math.Abs(line[^2] - line[^1]));
        return (
            Math.Max(low - Math.Max(left, right), Math.Min(left, right) - high), outer > inner ? outer : inner);
    }

    /// <summary>The greatest ratio of height to flank that a point source can have.</summary>
    private double Sharpness(long pixel, int axis, int width)
    {
        double step = lattice.CentreOf(pixel).AngleTo(lattice.CentreOf(lattice.Step(pixel, axis, 1)));
        double scale = step * Angles.FwhmPerSigma / (Narrowest * beamRadians), edge = (width - 1) / 2.0;
        double At(double pixels) => Math.Exp(-0.5 * scale * scale * ((pixels * pixels) - (edge * edge)));
        double sharpness = (1 - At(edge + 1)) / (At(edge + 1) - At(edge + 2));
        return Math.Max(double.MinNumber(sharpness, GreatestSharpness), LeastSharpness);
    }

    /// <summary>
    /// The noise in a square round a pixel, which may be more than along its own run. It comes from the step that two
    /// thirds of the square's are below: 1.37 standard deviations.
    /// </summary>
    private double NoiseRound(long pixel)
    {
        const int Half = 5;
        Span<double> steps = stackalloc double[2 * Half * ((2 * Half) + 1)];
        int count = 0;
        for (int j = -Half; j <= Half; j++)
        {
            for (long row = lattice.Step(pixel, 1, j), i = -Half; row >= 0 && i < Half; i++)
            {
                steps[count] =
                    Math.Abs(ValueAt(lattice.Step(row, 0, (int)i)) - ValueAt(lattice.Step(row, 0, (int)i + 1)));
                count += double.IsNaN(steps[count]) ? 0 : 1;
            }
        }

        return count > 0 ? Ranking.Select<double>(steps[..count], 2 * count / 3) / 1.37 : 0;
    }

    /// <summary>A pixel's variance over the least near it; at least 1.</summary>
    private double Lightness(long pixel)
    {
        double At(long each) => each < 0 ? double.NaN : variance!.ValueAt(lattice.CentreOf(each));
        return variance is null ? 1 : Enumerable.Range(0, 4)
            .Select(way => At(pixel) / At(lattice.Step(pixel, way / 2, way % 2 == 0 ? Reach : -Reach)))
            .Aggregate(1.0, double.MaxNumber);
    }
}
