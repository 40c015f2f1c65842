using PwS.Data.Instrument;
using PwS.Data.Sky;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Patches;

/// <summary>
/// What a filter along an image's rows takes from an object: a line of either sign through it, which follows its own
/// row as that curves. Templates have the filter's mean round each ring, which gives the right amplitude, and bright
/// objects are subtracted with the line itself.
/// </summary>
internal sealed class RowWings : IDisposable
{
    /// <summary>An object in the taper is taken to have at least this weight.</summary>
    private const double LeastWeight = 0.05;

    private readonly PatchImage _image;
    private readonly LaneGrid _grid;
    private readonly Pinned<float> _modes;
    private readonly float[] _taps = SpreadKernel.Polynomials();
    private readonly (FlatMap Map, int[] Channels, double[] Kernel, float[] Means)[] _filters;

    private RowWings(PatchImage image)
    {
        PatchGeometry geometry = image.Geometry;
        (_image, _grid, _modes) = (image, new(image.Size, Sums.Padded(1)), new(2 * geometry.Layout.Count));
        _filters =
        [
            .. from grp in geometry.Groups
            from member in grp.Members
            where member.Channel >= 0 && geometry.Survey.Channels[member.Channel].Filter.ActsAlongRows
            group member by (grp, geometry.Survey.Channels[member.Channel].Filter.Highpass) into alike
            let filter = geometry.Survey.Channels[alike.First().Channel].Filter
            select (
                (FlatMap)alike.First().Map, alike.Select(member => member.Channel).ToArray(),
                KernelOf(filter, geometry.Plan),
                Enumerable.Range(0, geometry.Layout.Nodes).Select(j => (float)Mean(filter, geometry.Ell(j))).ToArray()),
        ];
    }

    /// <summary>Null if no channel has such a filter.</summary>
    public static RowWings? Of(PatchImage image) =>
        image.Geometry.Survey.Channels.Any(channel => channel.Filter.ActsAlongRows) ? new(image) : null;

    /// <summary>The templates' factor. It is never zero, so that it can be taken out again.</summary>
    public static double Mean(MapFilter filter, double ell) => Math.Max(filter.RowMean(ell), 1e-6);

    /// <summary>
    /// Makes a signal, [node][channel], that of an unfiltered object, and adds to the modes what the filter took from
    /// that. Subtracting the signal then takes out the object with its wings.
    /// </summary>
    /// <param name="line">In cells: one deviation of the Gaussian line along which the object is drawn out.</param>
    public void Restore(double x, double y, (double X, double Y) line, Span<float> signal, Span<float> modes)
    {
        var (layout, count) = (_image.Geometry.Layout, _image.Geometry.Channels);
        foreach (var (map, channels, kernel, means) in _filters)
        {
            Transform(map, kernel, x, y);
            for (int m = 0; line != default && m < layout.Count; m++)
            {
                double along = ((layout.CyclesX[m] * line.X) + (layout.CyclesY[m] * line.Y)) * Math.Tau / layout.Size;
                float factor = (float)Math.Exp(-along * along / 2);
                _modes.Span[ModeLayout.Offset(m, 0, 1)] *= factor;
                _modes.Span[ModeLayout.Offset(m, 0, 1) + ModeLayout.Block] *= factor;
            }

            foreach (int c in channels)
            {
                for (int node = 0; node < layout.Nodes; node++)
                {
                    signal[(node * count) + c] /= means[node];
                }

                ModeScaling.Add(layout, _modes.Span, signal, c, modes);
            }
        }
    }

    public void Dispose()
    {
        _grid.Dispose();
        _modes.Dispose();
    }

    /// <summary>The share of a point's flux that is taken from each cell along its row, against distance.</summary>
    private static double[] KernelOf(MapFilter filter, GridPlan plan)
    {
        int steps = 8 * plan.Size;
        double[] removed = [.. Enumerable.Range(0, steps)
            .Select(i => 1 - filter.AlongRows(Math.PI * (i + 0.5) / steps / plan.CellRadians))];
        double[] cosines = [.. Enumerable.Range(0, 4 * steps).Select(i => double.CosPi(i / (2.0 * steps)))];
        var kernel = new double[plan.Size];
        for (int s = 0; s < kernel.Length; s++)
        {
            for (int i = 0; i < steps; i++)
            {
                kernel[s] += removed[i] * cosines[((2 * i) + 1) * s % cosines.Length] / steps;
            }
        }

        return kernel;
    }

    /// <summary>Fills the modes with those of the line, where the patch has data and as it is weighted.</summary>
    private void Transform(FlatMap map, double[] kernel, double x, double y)
    {
        Stereographic projection = _image.Projection;
        Span<double> pixel = stackalloc double[2];
        Direction centre = projection.ToSky(x, y);
        map.Coordinates.ToPixels([centre], pixel);
        double step = _image.Geometry.Plan.CellRadians / map.AxesAt(centre).First.AngleTo(centre);
        int reach = kernel.Length - 1;
        var (pairs, places) = (new double[2 * ((2 * reach) + 1)], new Direction[(2 * reach) + 1]);
        for (int i = 0; i < places.Length; i++)
        {
            (pairs[2 * i], pairs[(2 * i) + 1]) = (pixel[0] + ((i - reach) * step), pixel[1]);
        }

        map.Coordinates.ToSky(pairs, places);
        double scale = 1 / Math.Max(_image.WeightAt(x, y), LeastWeight);
        List<(int X, int Y)> touched = [];
        for (int i = 0; i < places.Length; i++)
        {
            var (across, down) = projection.ToCell(places[i]);
            if (Math.Min(across, down) >= 0 && Math.Max(across, down) < _image.Size - 1
                && _image.StateAt(across, down) != CellState.Empty)
            {
                Spread(across, down, (float)(scale * kernel[Math.Abs(i - reach)]), touched);
            }
        }

        _image.Transform.Apply(_grid, _image.Weights, _image.Geometry.Deconvolution, _modes.Span);
        touched.ForEach(cell => _grid.Cell(cell.X, cell.Y)[0] = 0);
    }

    private void Spread(double x, double y, float flux, List<(int X, int Y)> touched)
    {
        Span<float> across = stackalloc float[4], down = stackalloc float[4];
        for (int tap = 0, terms = _taps.Length / 4; tap < 4; tap++)
        {
            for (int term = terms - 1; term >= 0; term--)
            {
                across[tap] = (across[tap] * (float)((x % 1) - 0.5)) + _taps[(tap * terms) + term];
                down[tap] = (down[tap] * (float)((y % 1) - 0.5)) + _taps[(tap * terms) + term];
            }
        }

        for (int i = 0; i < 16; i++)
        {
            (int X, int Y) cell = ((int)x + (i % 4) - 1, (int)y + (i / 4) - 1);
            _grid.Cell(cell.X, cell.Y)[0] += flux * across[i % 4] * down[i / 4];
            touched.Add(cell);
        }
    }
}
