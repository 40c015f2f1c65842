using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using PwS.Data.Fits;
using PwS.Data.Sky;
using PwS.Interop;

namespace PwS.Data.Maps;

/// <summary>World coordinates by WCSLIB. Its structures hold scratch space, so each caller borrows its own.</summary>
internal sealed class ImageCoordinates : IImageCoordinates
{
    private const int Batch = 256;

    /// <summary>A place is often looked up in one map after another, which mostly share coordinates.</summary>
    [ThreadStatic]
    private static (byte[]? Identity, Direction Place, double X, double Y) _last;

    /// <summary>Equal for equal coordinates.</summary>
    private readonly byte[] _identity;
    private readonly ConcurrentBag<WorldHandle> _idle = [];
    private readonly byte[] _cards;
    private readonly double[] _centre;
    private readonly Rotation _toGalactic, _fromGalactic;

    /// <param name="header">The image's keywords.</param>
    /// <param name="size">The lengths of its celestial axes.</param>
    /// <param name="frame">Overrides the frame that the header gives.</param>
    public ImageCoordinates(FitsHeader header, (int Width, int Height) size, Frame? frame = null)
    {
        (_cards, _centre) = (WorldCards.Of(header), [(size.Width - 1) / 2.0, (size.Height - 1) / 2.0]);
        (FrameName, _fromGalactic) = frame is { } given ? (given.Name(), given.FromGalactic()) : FrameNames.Of(header);
        _toGalactic = _fromGalactic.Inverse;
        _identity =
        [
            .. _cards.Where(c => c != ' '), .. MemoryMarshal.AsBytes([_fromGalactic]), .. MemoryMarshal.AsBytes([size]),
        ];
        string?[] doubts = [frame is null ? FrameNames.Doubt(header) : null, WorldCards.Doubt(header)];
        Warnings = [.. doubts.OfType<string>()];
        var world = WorldHandle.Open(_cards, _centre, out string? cause);
        _idle.Add(world.IsInvalid ? throw header.Error($"its world coordinates cannot be used: {cause}.") : world);

        Span<Direction> points = stackalloc Direction[3];
        ToSky([_centre[0], _centre[1], _centre[0] + 1, _centre[1], _centre[0], _centre[1] + 1], points);
        if (!(Math.Min(points[0].AngleTo(points[1]), points[0].AngleTo(points[2])) > 1e-10))
        {
            Dispose();
            throw header.Error("its world coordinates put its central pixel off the sky, or give it no size.");
        }
    }

    /// <summary>The frame of the image's axes, for people to read.</summary>
    public string FrameName { get; }

    /// <summary>On what the keywords left open.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Coordinates from header cards, one to a line or run together in 80 columns each.</summary>
    /// <exception cref="InputException">The cards do not describe two celestial axes.</exception>
    public static ImageCoordinates FromHeader(string cards, int width, int height) =>
        new(FitsHeader.Parse("The image header", cards), (width, height));

    public void ToSky(ReadOnlySpan<double> pairs, Span<Direction> directions)
    {
        var world = Borrow();
        Span<double> angles = stackalloc double[Math.Min(2 * Batch, pairs.Length)];
        for (int first = 0; first < pairs.Length / 2; first += Batch)
        {
            int count = Math.Min(Batch, (pairs.Length / 2) - first);
            world.ToSky(pairs.Slice(2 * first, 2 * count), angles);
            for (int i = 0; i < count; i++)
            {
                directions[first + i] = _toGalactic.Apply(Direction.FromDegrees(angles[2 * i], angles[(2 * i) + 1]));
            }
        }

        _idle.Add(world);
    }

    public void ToPixels(ReadOnlySpan<Direction> directions, Span<double> pairs)
    {
        for (int i = 0; i < directions.Length; i++)
        {
            var own = _fromGalactic.Apply(directions[i]);
            (pairs[2 * i], pairs[(2 * i) + 1]) = (own.LongitudeDegrees, own.LatitudeDegrees);
        }

        var world = Borrow();
        world.ToPixels(pairs[..(2 * directions.Length)]);
        _idle.Add(world);
    }

    public (double X, double Y) ToPixel(Direction direction)
    {
        ref var last = ref _last;
        if (last.Place != direction || !_identity.AsSpan().SequenceEqual(last.Identity))
        {
            Span<double> pair = stackalloc double[2];
            ToPixels([direction], pair);
            last = (_identity, direction, pair[0], pair[1]);
        }

        return (last.X, last.Y);
    }

    public bool IsSameAs(IImageCoordinates other) =>
        other is ImageCoordinates same && _identity.AsSpan().SequenceEqual(same._identity);

    public void Dispose()
    {
        while (_idle.TryTake(out var world))
        {
            world.Dispose();
        }
    }

    private WorldHandle Borrow()
    {
        var world = _idle.TryTake(out var idle) ? idle : WorldHandle.Open(_cards, _centre, out _);
        return world.IsInvalid ? throw new InsufficientMemoryException("WCSLIB could not allocate memory.") : world;
    }
}
