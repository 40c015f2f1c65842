using PwS.Analysis.Patches;
using PwS.Model.Sources;

namespace PwS.Analysis.Likelihood;

/// <summary>The likelihood of every class in one patch, given the objects subtracted from it so far.</summary>
internal sealed class PatchLikelihood : IDisposable
{
    /// <summary>How many S/N maps may be asked for.</summary>
    public const int MostViewsOfAClass = 4;

    private readonly Subtractor _subtractor;

    public PatchLikelihood(
        PatchImage image, IReadOnlyList<ClassModel> models, ClassModel negative, RadialTransform radial)
    {
        (Image, Models, Radial) = (image, [.. models], radial);
        (Bank, Dust) = (new(Geometry), new(image));
        (Maps, Points) = (new(image, Bank, MostViewsOfAClass * models.Count), new(Bank, radial));
        Classes = [.. models.Append(negative).Select(model => new ClassFilter(model, Bank, Geometry))];
        Families = SourceClasses.Families([.. Classes.Select(filter => filter.Model.Source)]);
        _subtractor = new(this);
    }

    public PatchImage Image { get; }

    public PatchGeometry Geometry => Image.Geometry;

    public RadialTransform Radial { get; }

    public ClassModel[] Models { get; }

    public FilterBank Bank { get; }

    public FilteredMaps Maps { get; }

    public PointResponses Points { get; }

    public DustLevel Dust { get; }

    /// <summary>One for each of the models, and then that of negative point sources.</summary>
    public ClassFilter[] Classes { get; }

    /// <inheritdoc cref="SourceClasses.Families"/>
    public int[] Families { get; }

    /// <summary>The index of the negative point sources, which are subtracted but are not a class of rows.</summary>
    public int Negative => Models.Length;

    /// <summary>A class's objects a steradian at a place.</summary>
    public double DensityAt(int classIndex, double x, double y) => Classes[classIndex].Model.Source is var source
        && source.FollowsDust is { } scaling
            ? source.DensityPerSr * scaling.Factor(Dust.At(x, y))
            : source.DensityPerSr;

    /// <summary>[node][channel]: an object's transform about its centre, but for its extent's line.</summary>
    public void Signal(in SourceParameters source, Span<float> signal) =>
        Classes[source.Class].Model.Signal(source.Amplitude, source.Shape, signal, source.Extent.Minor);

    /// <summary>Takes objects out of some modes. A negative amplitude puts one back.</summary>
    public void Subtract(ReadOnlySpan<SourceParameters> objects, Span<float> modes) =>
        _subtractor.Subtract(objects, modes);

    public void Dispose()
    {
        Maps.Dispose();
        _subtractor.Dispose();
    }
}
