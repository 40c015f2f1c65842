using PwS.Analysis.Patches;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Likelihood;

/// <summary>
/// The filter bank's outputs over a whole patch, u(X), which wrap round at the edges. What is stored are the S/N maps
/// of the templates that are scanned, and as many more maps as it takes to recover u; a cutout mixes them back.
/// </summary>
internal sealed class FilteredMaps(PatchImage image, FilterBank bank, int mostViews) : IDisposable
{
    /// <summary>A view that adds less than this to the earlier ones is not relied on to recover u.</summary>
    private const float LeastNew = 0.02f;

    private const int MaxCount = TemplateBasis.MaxCount;

    private readonly PlaneStack _maps = new(image.Size, MaxCount + mostViews);
    private readonly BackwardTransform _transform = new(image.Geometry.Layout, MaxCount + mostViews);

    /// <summary>[map][lane]: each map's unit template, and its part in u.</summary>
    private readonly float[] _views = new float[(MaxCount + mostViews) * MaxCount];

    private readonly Aligned _mixing = new((MaxCount + mostViews) * MaxCount);

    /// <summary>Orthonormal vectors over the filters, and the same as sums of the maps' templates.</summary>
    private readonly float[] _axes = new float[MaxCount * MaxCount];
    private readonly float[] _recipes = new float[MaxCount * Sums.Padded(MaxCount + mostViews)];

    private readonly int _recipeLength = Sums.Padded(MaxCount + mostViews);
    private readonly float[] _weights = new float[(MaxCount + mostViews) * bank.SignalLength];
    private int _count, _rank;

    /// <summary>The S/N map of the template of this index.</summary>
    public PlaneMap this[int view] => _maps[view];

    /// <summary>Says which unit templates, [view][lane], are to have their S/N maps made.</summary>
    public void Choose(ReadOnlySpan<float> units)
    {
        (_count, _rank) = (0, 0);
        for (int at = 0; at < units.Length; at += bank.Lanes)
        {
            AddView(units.Slice(at, bank.Lanes));
        }

        Complete();
    }

    /// <summary>Makes the maps from the modes as they now are.</summary>
    public void Refresh() => Refresh((map, strip) => strip.CopyTo(_maps[map]));

    /// <summary>The same, through a writer that puts each strip in its map.</summary>
    public void Refresh(StripWriter write)
    {
        int used = image.Geometry.Windows.Length;
        for (int map = 0; map < _count; map++)
        {
            bank.Weights(View(map), _weights.AsSpan(map * used, bank.SignalLength));
        }

        _transform.Apply(image.Modes, _weights.AsSpan(0, _count * used), write);
    }

    /// <summary>Fills a square of cells, [y][x][lane], with u or its first lanes.</summary>
    public void Copy(int left, int top, int side, Span<float> square) =>
        _maps.Gather(_mixing.AsSpan(0, _count * bank.Lanes), bank.Lanes, (left, top), side, square);

    public void Dispose()
    {
        _maps.Dispose();
        _transform.Dispose();
    }

    private Span<float> View(int map) => _views.AsSpan(map * bank.Lanes, bank.Lanes);

    private Span<float> Axis(int index) => _axes.AsSpan(index * bank.Lanes, bank.Lanes);

    private Span<float> Recipe(int index) => _recipes.AsSpan(index * _recipeLength, _recipeLength);

    /// <summary>
    /// The length of what the axes miss of a vector. Fills in its direction, and the maps that were taken away.
    /// </summary>
    private float Residual(ReadOnlySpan<float> vector, Span<float> direction, Span<float> recipe)
    {
        vector.CopyTo(direction);
        recipe.Clear();
        for (int turn = 0; turn < 2 * _rank; turn++)
        {
            float along = Sums.Dot(Axis(turn % _rank), direction);
            Sums.AddScaled(Axis(turn % _rank), -along, direction);
            Sums.AddScaled(Recipe(turn % _rank), -along, recipe);
        }

        return Sums.Normalise(direction);
    }

    private void AddView(ReadOnlySpan<float> unit)
    {
        unit.CopyTo(View(_count));
        if (_rank < bank.Count && Residual(unit, Axis(_rank), Recipe(_rank)) is > LeastNew and var length)
        {
            Span<float> recipe = Recipe(_rank++);
            recipe[_count] = 1;
            Sums.Scale(recipe, 1 / length, recipe);
        }

        _count++;
    }

    /// <summary>Adds maps until they span the filters, and finds each one's part in u.</summary>
    private void Complete()
    {
        Span<float> filter = stackalloc float[bank.Lanes], rest = stackalloc float[bank.Lanes];
        for (int k = 0; _rank < bank.Count && k < bank.Count; k++)
        {
            filter.Clear();
            filter[k] = 1;

            // Of any direction that is still missed, some filter holds at least 1/√count.
            if (Residual(filter, rest, Recipe(_rank)) > 0.5f / MathF.Sqrt(bank.Count))
            {
                AddView(rest);
            }
        }

        _mixing.Span.Clear();
        for (int map = 0; map < _count; map++)
        {
            for (int axis = 0; axis < _rank; axis++)
            {
                Sums.AddScaled(Axis(axis), Recipe(axis)[map], _mixing.AsSpan(map * bank.Lanes, bank.Lanes));
            }
        }
    }
}
