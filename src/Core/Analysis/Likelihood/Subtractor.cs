using System.Runtime.InteropServices;
using PwS.Analysis.Patches;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Likelihood;

/// <summary>Takes objects out of a patch's modes: a few mode by mode, and a crowd through one transform.</summary>
internal sealed class Subtractor(PatchLikelihood likelihood) : IDisposable
{
    /// <summary>The transform costs as much as this many objects do mode by mode: see the benchmarks.</summary>
    private const int Crowd = 12;

    /// <summary>Up to this S/N, the error of a <see cref="GaussianGrid"/> is well below the noise.</summary>
    private const double GreatestSnr = 1000;

    private readonly float[] _signals = new float[ModeSubtraction.Batch * likelihood.Geometry.Windows.Length];
    private readonly WingSubtraction? _wings =
        RowWings.Of(likelihood.Image) is { } wings ? new(likelihood, wings) : null;
    private readonly List<SourceParameters> _direct = [], _gridded = [];
    private GaussianGrid? _grid;

    /// <summary>A negative amplitude puts an object back.</summary>
    public void Subtract(ReadOnlySpan<SourceParameters> objects, Span<float> modes)
    {
        _direct.Clear();
        _gridded.Clear();
        foreach (ref readonly SourceParameters source in objects)
        {
            (objects.Length > Crowd && SuitsGrid(source) ? _gridded : _direct).Add(source);
        }

        if (_gridded.Count > Crowd)
        {
            // Each then adds to columns that the last left in the cache.
            _gridded.Sort((one, other) => one.X.CompareTo(other.X));
            OnGrid(CollectionsMarshal.AsSpan(_gridded), modes);
            objects = CollectionsMarshal.AsSpan(_direct);
        }

        ByModes(objects, modes);
    }

    public void Dispose() => _wings?.Dispose();

    private bool SuitsGrid(in SourceParameters source) =>
        source.Shape[Shape.Radius] == 0 && _wings is null && Math.Abs(source.Amplitude)
        * likelihood.Classes[source.Class].Unit(source.Shape, stackalloc float[likelihood.Bank.Lanes]) < GreatestSnr;

    private void OnGrid(ReadOnlySpan<SourceParameters> objects, Span<float> modes)
    {
        PatchGeometry geometry = likelihood.Geometry;
        _grid ??= new(geometry.Layout, geometry.Channels);
        Span<float> fluxes = stackalloc float[Sums.Padded(geometry.Channels)];
        foreach (ref readonly SourceParameters source in objects)
        {
            likelihood.Classes[source.Class].Model.Fluxes(source.Shape, fluxes);
            Sums.Scale(fluxes, (float)-source.Amplitude, fluxes);
            var (mean, (plus, cross)) = (source.Extent.Mean, source.Extent.Shear);
            _grid.Add(source.X, source.Y, (mean + plus, cross, mean - plus), fluxes);
        }

        _grid.MoveTo(modes, geometry.Windows, likelihood.Image.Transform);
    }

    private void ByModes(ReadOnlySpan<SourceParameters> objects, Span<float> modes)
    {
        int each = likelihood.Geometry.Windows.Length;
        Span<double> positions = stackalloc double[2 * ModeSubtraction.Batch];
        Span<double> lines = stackalloc double[positions.Length];
        for (int first = 0; first < objects.Length; first += ModeSubtraction.Batch)
        {
            int count = Math.Min(ModeSubtraction.Batch, objects.Length - first);
            for (int i = 0; i < count; i++)
            {
                ref readonly SourceParameters source = ref objects[first + i];
                (positions[2 * i], positions[(2 * i) + 1]) = (source.X, source.Y);
                (lines[2 * i], lines[(2 * i) + 1]) = source.Extent.Line;
                likelihood.Signal(source, _signals.AsSpan(i * each, each));
                _wings?.Restore(source, _signals.AsSpan(i * each, each), modes);
            }

            ModeSubtraction.Subtract(
                likelihood.Geometry.Layout, positions[..(2 * count)], _signals.AsSpan(0, count * each), modes, lines);
        }
    }
}
