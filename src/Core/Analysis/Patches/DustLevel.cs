using PwS.Data.Instrument;
using PwS.Data.Sky;
using PwS.Foundation.Kernels;
using PwS.Model.Sources;

namespace PwS.Analysis.Patches;

/// <summary>
/// The Galaxy's brightness across a patch, from the highest channel, over about half a degree of Planck's.
/// </summary>
internal sealed class DustLevel(PatchImage image)
{
    /// <summary>Cells between the nodes of its mesh.</summary>
    private const int Step = 16;

    /// <summary>Sky that has only lower channels counts as free of dust, since they show the CMB instead.</summary>
    private const double LeastGhz = 300;

    private readonly float[] _nodes = new float[((image.Size / Step) + 1) * ((image.Size / Step) + 1)];
    private readonly Direction[] _places = new Direction[2 * image.Size / Step * (2 * image.Size / Step)];
    private int _generation;

    private int Side => (image.Size / Step) + 1;

    private Channel Highest => image.Geometry.Survey.Channels[^1];

    /// <summary>In MJy/sr at 857 GHz.</summary>
    public double At(double x, double y)
    {
        if (_generation != image.Generation)
        {
            _generation = image.Generation;
            Measure();
        }

        var (i, j) = (image.Nearest(x) / Step, image.Nearest(y) / Step);
        double across = Math.Clamp((x / Step) - i, 0, 1), down = Math.Clamp((y / Step) - j, 0, 1);
        double Along(int row) => double.Lerp(_nodes[(row * Side) + i], _nodes[(row * Side) + i + 1], across);
        return double.Lerp(Along(j), Along(j + 1), down);
    }

    /// <summary>Each node is the median of nine pixels, which no compact object moves; 0 if there are none.</summary>
    private void Measure()
    {
        if (Highest.Band.ReferenceGhz <= LeastGhz)
        {
            return;
        }

        // A typical spectrum of the Galaxy's dust. It matters only where there is no channel at 857 GHz.
        double scale =
            1e-6 * Highest.JyPerSrPerUnit / BandSums.FluxJy(new GreybodySpectrum(857), Highest.Band, [1.5, 20]);
        int places = 2 * (Side - 1);
        Span<double> pixels = stackalloc double[places * places], near = stackalloc double[9];
        Highest.Sample(new(image.Projection, 0, Step / 2, _places), pixels);
        for (int node = 0; node < _nodes.Length; node++)
        {
            int count = 0;
            for (int k = 0, column = 2 * (node % Side), row = 2 * (node / Side); k < near.Length; k++)
            {
                int i = Math.Clamp(column + (k % 3) - 1, 0, places - 1);
                int j = Math.Clamp(row + (k / 3) - 1, 0, places - 1);
                near[count] = pixels[(j * places) + i];
                count += double.IsFinite(near[count])
                    && image.StateAt(i * Step / 2, j * Step / 2) != CellState.Empty ? 1 : 0;
            }

            _nodes[node] = count > 0 ? (float)(scale * Ranking.Select(near[..count], count / 2)) : 0;
        }
    }
}
