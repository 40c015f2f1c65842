using PwS.Analysis.Inference;
using PwS.Analysis.Search;
using PwS.Data.Maps;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;

namespace PwS.Workflows.Detect;

/// <summary>
/// For each class that is reported, the S/N of its median template and that template's amplitude error, on the pixels
/// of the finest channel. The objects are in the S/N map, and out of the background that it is measured against.
/// </summary>
internal sealed class FilterMaps : IDisposable
{
    /// <summary>Cells between the places where the local variance is measured.</summary>
    private const int Step = 4;

    private readonly SearchPlan _plan;
    private readonly PixelTiles _tiles;
    private readonly TileIndex _index;

    public FilterMaps(SearchPlan plan, int threads, CancellationToken cancellation)
    {
        (_plan, Channel) =
            (plan, plan.Geometry.Survey.Channels.Index().MinBy(each => each.Item.Map.PixelRadians).Index);
        SkyMap like = plan.Geometry.Survey.Channels[Channel].Map;
        _index = new(_tiles = PixelTiles.Of(like));
        Maps = [.. Enumerable.Range(0, plan.Classes.Count).Where(i => plan.Reported[i])
            .Select(i => (i, like.Blank(), like.Blank()))];
        using var workers = new Workers<PatchPasses>(() => new(plan));
        workers.Run(plan.Patches, threads, Draw, cancellation);
    }

    /// <summary>The index of the channel whose pixels the maps have.</summary>
    public int Channel { get; }

    public (int Class, SkyMap Snr, SkyMap Noise)[] Maps { get; }

    public void Dispose()
    {
        foreach (var (_, snr, noise) in Maps)
        {
            snr.Pixels.Dispose();
            noise.Pixels.Dispose();
        }
    }

    private static float[] Deviations(Residual residual, int classIndex)
    {
        int side = (residual.Image.Size / Step) + 1;
        return
        [
            .. Enumerable.Range(0, side * side).Select(i =>
                (float)Math.Sqrt(residual.VarianceAt(classIndex, i % side * Step, i / side * Step))),
        ];
    }

    private static double Read(float[] deviations, int side, double x, double y)
    {
        double across = x / Step, down = y / Step;
        int first = ((int)down * side) + (int)across;
        return double.Lerp(
            double.Lerp(deviations[first], deviations[first + 1], across % 1),
            double.Lerp(deviations[first + side], deviations[first + side + 1], across % 1), down % 1);
    }

    private void Draw(PatchPasses passes, Patch patch)
    {
        foreach (Residual residual in passes.Of(patch).Select(pass => pass.Residual).OfType<Residual>())
        {
            Draw(residual, patch);
        }
    }

    private void Draw(Residual residual, Patch patch)
    {
        float[][] deviations = Array.ConvertAll(Maps, map => Deviations(residual, map.Class));
        var subtracted = residual.Scene.Detections.ToArray().Select(each => each.Subtracted.Object);
        residual.Likelihood.Subtract([.. subtracted.Select(each => each with { Amplitude = -each.Amplitude })
            .Where(each => each.Amplitude < 0)], residual.Image.Modes);
        residual.Likelihood.Maps.Refresh();
        foreach (int tile in _index.Touching(patch.Footprint))
        {
            Cap bounds = _tiles.Bounds(tile);
            if (patch.Depth(bounds.Centre) > -2 * bounds.RadiusRadians)
            {
                _tiles.Visit(tile, (pixel, place) => DrawPixel(residual, deviations, (pixel, place)));
            }
        }
    }

    private void DrawPixel(Residual residual, float[][] deviations, (long Index, Direction Place) pixel)
    {
        var (x, y) = residual.Patch.Projection.ToCell(pixel.Place);
        if (!(residual.Patch.Depth(pixel.Place) >= 0) || residual.Image.StateAt(x, y) == CellState.Empty
            || !_plan.Geometry.Survey.Keeps(pixel.Place))
        {
            return;
        }

        for (int i = 0; i < Maps.Length; i++)
        {
            var filter = residual.Scanner.Typical(Maps[i].Class);
            double deviation = Read(deviations[i], (residual.Image.Size / Step) + 1, x, y);
            Maps[i].Snr.Pixels.Slice<float>(pixel.Index, 1)[0] =
                PixelValues.Measured((float)(filter.Map.Values.Interpolate(x, y) / deviation));
            Maps[i].Noise.Pixels.Slice<float>(pixel.Index, 1)[0] =
                (float)(filter.AmplitudeError * deviation / residual.Image.GainAt(x, y));
        }
    }
}
