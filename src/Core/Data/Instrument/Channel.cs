using PwS.Data.Maps.Flaws;
using PwS.Data.Sky;
using PwS.Foundation.Common;

namespace PwS.Data.Instrument;

/// <summary>One frequency's map and what is needed to read it physically.</summary>
/// <param name="Label">Unique in its survey and fit for a column name, such as 143.</param>
/// <param name="JyPerSrPerUnit">The intensity of one unit of the map.</param>
internal sealed record Channel(string Label, Band Band, Beam Beam, SkyMap Map, double JyPerSrPerUnit)
{
    /// <summary>
    /// Proportional to the noise variance; null if none is given. It has the map's pixels, or for HEALPix its frame.
    /// </summary>
    public SkyMap? Variance { get; init; }

    /// <summary>The highest multipole that the map is stated to hold.</summary>
    public double? MaxEll { get; init; }

    public MapFilter Filter { get; init; } = MapFilter.None;

    /// <summary>Whether it is an image whose pixels hold the sky's mean over them.</summary>
    public bool AveragesPixels => Map is FlatMap && Filter.PixelWindow == true;

    /// <summary>On what was assumed in reading its headers and tables.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public PixelFlaws Flaws { get; init; } = new();

    /// <summary>The map's value in a Galactic direction; NaN where it is missing or flawed.</summary>
    public double ValueAt(Direction direction) =>
        Map.PixelAt(direction) is >= 0 and var pixel && Flaws[pixel] == Flaw.None ? Map.Pixels[pixel] : double.NaN;

    /// <summary>The same at each place of a mesh.</summary>
    public void Sample(SkyMesh mesh, Span<double> values)
    {
        mesh.Sample(Map, values);
        long[] pixels = Flaws.Marks is null ? [] : mesh.PixelsOf(Map);
        for (int i = 0; i < pixels.Length; i++)
        {
            values[i] = pixels[i] >= 0 && Flaws[pixels[i]] != Flaw.None ? double.NaN : values[i];
        }
    }

    /// <summary>Finds the flawed pixels afresh.</summary>
    /// <param name="read">Whether each block of pixels is in memory; null if all are.</param>
    public void Screen(bool[]? read, int threads, CancellationToken cancellation) =>
        new PixelScreen(Map, Flaws, threads, cancellation).Run(read, Beam.FwhmArcmin * Angles.Arcmin, Variance);

    /// <summary>
    /// All that is round and the same over the sky: the beam, the round filters, and for HEALPix the pixel window.
    /// </summary>
    public double Window(double ell) => Beam.Window(ell) * Filter.Round(ell)
        * (Map is HealpixMap healpix && Filter.PixelWindow != false ? PixelWindow.At(ell, healpix.Nside) : 1);
}
