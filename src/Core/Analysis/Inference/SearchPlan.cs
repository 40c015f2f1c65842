using System.Collections.Concurrent;
using PwS.Analysis.Likelihood;
using PwS.Analysis.Patches;
using PwS.Analysis.Search;
using PwS.Data.Instrument;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Configuration;
using PwS.Model.Sources;

namespace PwS.Analysis.Inference;

/// <summary>
/// What the threads of one search share. Making it needs only the maps' headers; their pixels are read as
/// each patch is analysed. Sky that lacks some channels is searched by a plan of the rest, on the same grid. Sky that
/// has HEALPix maps and no image has a second grid, with its own patches.
/// </summary>
internal sealed class SearchPlan
{
    /// <summary>The shape of the gamma prior, which spans decades, of the factor on a misstated density.</summary>
    public const double DensityBreadth = 0.2;

    /// <summary>The density check counts the objects above this S/N.</summary>
    public const double CountedSnr = 7;

    /// <summary>A class with lower ln odds than this does not take over the row of a class that is demoted.</summary>
    public const double LnLeastHeir = -2.5;

    private readonly ConcurrentDictionary<ChannelSet, SearchPlan> _subsets = [];

    /// <summary>That of the HEALPix channels on their own grid; null unless there are images too.</summary>
    private readonly SearchPlan? _wide;

    /// <summary>The patches of the first grid, which come first.</summary>
    private readonly Patch[] _near = [];

    private readonly int[] _reportedFamilies = [];

    /// <param name="survey">The maps.</param>
    /// <param name="classes">Every class is fitted, subtracted and weighed as a rival.</param>
    /// <param name="settings">The search, inference and output settings.</param>
    /// <param name="reported">The names of the classes that get rows; all if null or empty.</param>
    public SearchPlan(
        Survey survey, IReadOnlyList<SourceClass> classes, RunSettings settings,
        IReadOnlyCollection<string>? reported = null)
    {
        (Classes, Settings, Reported) = (classes, settings, Choose(classes, reported));
        (Geometry, Families) = (new(survey), SourceClasses.Families(classes));
        _reportedFamilies = [.. Families.Where((_, index) => Reported[index])];
        Radial = new(Geometry.Layout);
        Models = [.. classes.Select(source => new ClassModel(source, Geometry))];
        Priors = Array.ConvertAll(Models, ClassPriors.Of);
        (Whole, Patches) = (this, _near = Geometry.Plan.Tile(survey));
        var spheres = ChannelSet.Of(survey.Channels.Count, c => survey.Channels[c].Map is HealpixMap);
        if (spheres.Omitted != 0 && spheres.Bits(survey.Channels.Count) != 0)
        {
            _wide = new(this, spheres, sameGrid: false);
            Patches =
            [
                .. _near, .. _wide.Geometry.Plan.Tile(_wide.Geometry.Survey)
                    .Select(patch => patch with { Index = patch.Index + _near.Length }),
            ];
        }

        AreaSr = Patches.Skip(_wide is null ? 0 : _near.Length).Sum(patch => patch.Zone.AreaSr);
    }

    private SearchPlan(SearchPlan other, ChannelSet channels, bool sameGrid)
    {
        (Whole, Channels, Clock) = (other.Whole, channels, other.Clock);
        (Classes, Settings, Reported, Families) = (other.Classes, other.Settings, other.Reported, other.Families);
        Geometry = new(Whole.Geometry.Survey.Only(channels), sameGrid ? other.Geometry : null);
        Radial = sameGrid ? other.Radial : new(Geometry.Layout);
        Models = [.. Classes.Select(source => new ClassModel(source, Geometry))];
        Priors = sameGrid ? other.Priors : Array.ConvertAll(Models, ClassPriors.Of);
    }

    /// <summary>The plan of all the channels, which may be this one.</summary>
    public SearchPlan Whole { get; }

    /// <summary>Those of the whole survey that it uses.</summary>
    public ChannelSet Channels { get; }

    public IReadOnlyList<SourceClass> Classes { get; }

    public RunSettings Settings { get; }

    /// <summary>For each class, whether it gets rows.</summary>
    public bool[] Reported { get; }

    /// <inheritdoc cref="SourceClasses.Families"/>
    public int[] Families { get; }

    public PatchGeometry Geometry { get; }

    public RadialTransform Radial { get; }

    public ClassModel[] Models { get; }

    public ClassPriors[] Priors { get; }

    /// <summary>From south to north, grid by grid.</summary>
    public IReadOnlyList<Patch> Patches => field ?? Whole.Patches;

    /// <summary>Of the sky that the zones cover.</summary>
    public double AreaSr => Whole == this ? field : Whole.AreaSr;

    /// <summary>The time of the threads that have finished, added together.</summary>
    public StageClock Clock { get; } = new();

    /// <summary>
    /// The most by which the calibration can lower a class's ln odds against the others'. The density check's factor
    /// is least when none of the class's objects is seen.
    /// </summary>
    public double GreatestDemotion(int classIndex) => Settings.Inference switch
    {
        { Odds: OddsRule.Paper } => double.PositiveInfinity,
        { DensityCheck: true } => Math.Log(1 + (Classes[classIndex].DensityPerSr * AreaSr / DensityBreadth
            * (Classes[classIndex].FollowsDust?.GreatestFactor ?? 1))),
        _ => 0,
    };

    /// <summary>Whether a class, or one of its kin, gets rows.</summary>
    public bool ReportsKinOf(int classIndex) => Whole._reportedFamilies.AsSpan().Contains(Families[classIndex]);

    /// <summary>The least ln odds at which a class could take a row over from another that has those given.</summary>
    public double LeastHeir(int leader, double lnOdds) => Settings.Inference.Odds == OddsRule.Paper
        ? double.NegativeInfinity
        : Math.Max(lnOdds - GreatestDemotion(leader), Math.Min(lnOdds, LnLeastHeir));

    /// <summary>One thread's buffers.</summary>
    public Extractor CreateExtractor() => new(Geometry, Models, Radial, Settings.Search);

    /// <summary>The plan of fewer channels on the same grid.</summary>
    public SearchPlan With(ChannelSet channels) =>
        channels == Channels ? this : _subsets.GetOrAdd(channels, set => new(this, set, sameGrid: true));

    /// <summary>The plan of all the channels that a patch's grid takes.</summary>
    public SearchPlan GridOf(Patch patch) => patch.Index < Whole._near.Length ? Whole : Whole._wide!;

    /// <summary>Whether some of a patch may be left to the other grid.</summary>
    public bool MeetsAnotherGrid(Patch patch) => Whole._wide is not null && Array.Exists(Whole._near, near =>
        near.Footprint.Centre.AngleTo(patch.Footprint.Centre)
        < near.Footprint.RadiusRadians + patch.Footprint.RadiusRadians);

    /// <summary>Whether a place is left to the other grid. The first has the sky where any image has data.</summary>
    public bool IsForeign(Patch patch, Direction place) => Whole._wide is not null && GridOf(patch) != Whole
        == Whole.Geometry.Survey.Channels.Any(each => each.Map is FlatMap && !double.IsNaN(each.ValueAt(place)));

    /// <summary>The patch whose zone holds a direction; null outside a field. It needs no pixels.</summary>
    public Patch? PatchAt(Direction direction)
    {
        bool wide = _wide is not null
            && !Geometry.Survey.Channels.Any(each => each.Map is FlatMap && each.Map.PixelAt(direction) >= 0);
        int first = wide ? _near.Length : 0;
        double near = Math.Cos(Patches[first].Footprint.RadiusRadians);
        return Patches.Skip(first).FirstOrDefault(patch =>
            patch.Projection.Axes.X.Dot(direction) > near && patch.Depth(direction) >= -1e-12);
    }

    private static bool[] Choose(IReadOnlyList<SourceClass> classes, IReadOnlyCollection<string>? names)
    {
        string[] known = [.. classes.Select(source => source.Name)];
        if (names?.FirstOrDefault(name => !known.Contains(name, StringComparer.OrdinalIgnoreCase)) is { } unknown)
        {
            throw new InputException(
                $"There is no class \"{unknown}\". This run's classes are {string.Join(", ", known)}.");
        }

        return Array.ConvertAll(known, name =>
            names is not { Count: > 0 } || names.Contains(name, StringComparer.OrdinalIgnoreCase));
    }
}
