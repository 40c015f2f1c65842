using System.Runtime.CompilerServices;
using PwS.Data.Sky;
using PwS.Foundation.Kernels;

namespace PwS.Data.Maps.Flaws;

/// <summary>
/// Finds the zeros that fpack's default dithering has turned into noise, whether or not the file is still packed. That
/// noise is even between two bounds about zero, far below the map's own, and its bounds change from row to row.
/// </summary>
internal sealed class DitheredZeros(PixelLattice lattice)
{
    private const int Chunk = ChunkSums.Length, LeastRun = 6, LeastLines = 4;

    /// <summary>
    /// The ln likelihood of even noise over Gaussian noise is 0.18 a pixel if it is even, and negative if not.
    /// </summary>
    private const double EvenPerPixel = 0.1;

    /// <summary>The usual bound of the dithered zeros, from some lines' own; 0 if there are none.</summary>
    public static double TypicalBound(List<double> lines)
    {
        // Gaussian noise passes for even in under one line of 1000.
        List<double> bounds = lines.FindAll(bound => bound > 0);
        return bounds.Count >= LeastLines + (lines.Count / 200) ? bounds.Order().ElementAt(bounds.Count / 2) : 0;
    }

    /// <summary>Adds to a list the bound of the dithered zeros in each line of a block; 0 if it has none.</summary>
    [SkipLocalsInit]
    public void Bounds((long First, int Count) block, List<double> found)
    {
        Span<double> values = stackalloc double[block.Count];
        foreach (var (first, count) in Lines(block))
        {
            Span<double> line = values[..count];
            lattice.Read(first, line);
            found.Add(EvenBound(line) is > 0 and var bound && HasLoudStretch(line, bound) ? bound : 0);
        }
    }

    /// <summary>Adds the runs of dithered zeros in a block to a list.</summary>
    public void Find((long First, int Count) block, double typicalBound, List<Plateau> found)
    {
        Span<double> values = stackalloc double[block.Count];
        foreach (var (first, count) in Lines(block))
        {
            Span<double> line = values[..count];
            lattice.Read(first, line);
            double bound =
                EvenBound(line) is > 0 and var own && own < 8 * typicalBound ? 1.1 * own : 1.5 * typicalBound;
            for (int start = 0, end; start < count; start = end + 1)
            {
                for (end = start; end < count && Math.Abs(line[end]) <= bound; end++)
                {
                }

                if (end - start >= LeastRun)
                {
                    found.Add(new(first + start, end - start));
                }
            }
        }
    }

    /// <summary>The bound of a line's quietest chunks, if they are even, white noise within it; else 0.</summary>
    private static double EvenBound(ReadOnlySpan<double> line)
    {
        Span<(double Greatest, double Square, double Lagged)> chunks =
            stackalloc (double, double, double)[line.Length / Chunk];
        double least = double.MaxValue, bound = 0, square = 0, lagged = 0, count = 0;
        for (int i = 0; i < chunks.Length; i++)
        {
            chunks[i] = ChunkSums.Of(line.Slice(i * Chunk, Chunk));
            least = chunks[i].Greatest > 0 && chunks[i].Greatest < least ? chunks[i].Greatest : least;
        }

        foreach (var chunk in chunks)
        {
            if (chunk.Greatest > 0 && chunk.Greatest < 1.5 * least)
            {
                (bound, count) = (Math.Max(bound, chunk.Greatest), count + Chunk);
                (square, lagged) = (square + chunk.Square, lagged + chunk.Lagged);
            }
        }

        // A real map that passes through zero can be as even, but its neighbouring pixels are alike.
        double share = square / (count * bound * bound), lnRatio = count * Math.Log(Math.PI * Math.E * share / 2) / 2;
        bool white = Math.Abs(lagged) < Math.Min(2.5 / Math.Sqrt(count), 0.2) * square;
        return count >= 4 * Chunk && white && lnRatio > (EvenPerPixel * count) + 2 ? bound : 0;
    }

    /// <summary>Whether most of a stretch far longer than a source is well outside a bound.</summary>
    private static bool HasLoudStretch(ReadOnlySpan<double> line, double bound)
    {
        const int Stretch = 4 * Chunk;
        for (int i = 0, loud = 0; i < line.Length; i++)
        {
            loud += Math.Abs(line[i]) > 2 * bound ? 1 : 0;
            loud -= i >= Stretch && Math.Abs(line[i - Stretch]) > 2 * bound ? 1 : 0;
            if (loud > 0.65 * Stretch)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A block, cut at the ends of an image's rows.</summary>
    private IEnumerable<(long First, int Count)> Lines((long First, int Count) block)
    {
        long width = lattice.Map is FlatMap flat ? flat.Width : long.MaxValue, end = block.First + block.Count;
        for (long first = block.First, count; first < end; first += count)
        {
            yield return (first, (int)(count = Math.Min(end - first, width - (first % width))));
        }
    }
}
