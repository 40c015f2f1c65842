using System.Buffers;
using PwS.Analysis.Calibration;
using PwS.Analysis.Inference;
using PwS.Analysis.Likelihood;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Model.Sources;

namespace PwS.Output.Catalogues;

/// <summary>Lays candidates out as the catalogue's columns.</summary>
internal sealed class CandidateTable(SearchPlan plan, CalibratedRow[] rows)
{
    private const int AmplitudeSlot = -1, NoSlot = -2;

    /// <summary>Every catalogue has these, whatever its classes.</summary>
    private static readonly Quantity[] Standard =
    [
        Quantities.ComptonY, Quantities.Radius, Quantities.Flux, Quantities.Alpha, Quantities.Beta,
        Quantities.Temperature,
    ];

    private static readonly (string Suffix, string Meaning)[] Statistics =
    [
        ("", "posterior mean"), ("_ERR", "posterior standard deviation"), ("_ML", "maximum likelihood"),
        ("_ML_ERR", "error from the Hessian"), ("_MEDIAN", "posterior median"), ("_MODE", "posterior mode"),
        ("_LOW", "start of the highest-density interval"), ("_HIGH", "end of the highest-density interval"),
    ];

    private readonly SourceClass[] _classes = [.. plan.Classes];
    private readonly List<Action<int, int>> _fillers = [];

    public Table Build(int threads)
    {
        NumberColumn[][] estimates =
        [
            .. Standard.Concat(_classes.SelectMany(c =>
                    c.ShownParameters.Select(i => c.Spectrum.Parameters[i]).Prepend(c.Spectrum.Amplitude)))
                .DistinctBy(quantity => quantity.Column).Select(Estimates),
        ];
        var table = new Table(rows.Length,
        [
            .. Positions(), .. Odds(), .. estimates.SelectMany(columns => columns[..2]),
            Numbers("Y500", "arcmin2", "Y within R500, posterior mean", row => Y500(row, row.Candidate.Amplitude.Mean)),
            Numbers("Y500_ERR", "arcmin2", "its standard deviation", row => Y500(row, row.Candidate.Amplitude.Error)),
            .. Quality(), .. estimates.SelectMany(columns => columns[2..]), .. Outlines(),
            .. SizeColumns.All.Where(_ => _classes.Any(c => c.IsCluster)).Select((column, i) =>
                Numbers(column.Name, column.Unit, column.Meaning, row => SizeColumns.Value(row.Candidate.Sizes, i))),
            new IntegerColumn("CHANNELS", "a bit for each channel used, lowest frequency first", Later(row =>
                row.IsMeasured ? row.Row.Result.Channels.Bits(plan.Geometry.Channels) : 0)),
        ]);

        Fill(threads);
        string[] names = ObjectNames.Of(table.Numbers("GLON"), table.Numbers("GLAT"), threads);
        return table with { Columns = [new TextColumn("NAME", "from the Galactic position", names), .. table.Columns] };
    }

    private static int SlotOf(Quantity quantity, SourceClass source)
    {
        if (quantity.Column == Quantities.Radius.Column)
        {
            return (source.Estimation ?? source.Detection).RadiusArcmin.Max > 0 ? Shape.Radius : NoSlot;
        }

        int index = source.ShownParameters.FirstOrDefault(
            i => source.Spectrum.Parameters[i].Column == quantity.Column, -1);
        return source.Spectrum.Amplitude.Column == quantity.Column ? AmplitudeSlot
            : index < 0 ? NoSlot : Shape.FirstSpectral + index;
    }

    /// <summary>Rows lie scattered in memory, so a run's columns are all filled while it is in the cache.</summary>
    private void Fill(int threads) => WorkerPool.ShareRows(rows.Length, threads, (first, end) =>
    {
        for (int i = first; i < end; i++)
        {
            rows[i].Expect();
        }

        _fillers.ForEach(fill => fill(first, end));
    });

    /// <summary>An array that <see cref="Fill"/> will fill.</summary>
    private T[] Later<T>(Func<CalibratedRow, T> value)
    {
        T[] values = GC.AllocateUninitializedArray<T>(rows.Length);
        _fillers.Add((first, end) =>
        {
            for (int i = first; i < end; i++)
            {
                values[i] = value(rows[i]);
            }
        });
        return values;
    }

    /// <summary>The same for several columns, whose values are found together.</summary>
    private NumberColumn[] Together(
        IEnumerable<(string Name, string Unit, string Description)> headings, SpanAction<double, CalibratedRow> fill)
    {
        NumberColumn[] columns =
        [
            .. headings.Select(each => new NumberColumn(
                each.Name, each.Unit, each.Description, GC.AllocateUninitializedArray<double>(rows.Length))),
        ];
        _fillers.Add((first, end) =>
        {
            Span<double> values = stackalloc double[columns.Length];
            for (int i = first; i < end; i++)
            {
                fill(values, rows[i]);
                for (int k = 0; k < values.Length; k++)
                {
                    columns[k].Values[i] = values[k];
                }
            }
        });
        return columns;
    }

    private NumberColumn Numbers(string name, string unit, string description, Func<CalibratedRow, double> value) =>
        new(name, unit, description, Later(value));

    private double Y500(CalibratedRow row, double y5R500) => _classes[row.Class] is var source
        && source.Spectrum.Amplitude == Quantities.ComptonY ? y5R500 * source.Profile.Y500Ratio : double.NaN;

    private Column[] Positions()
    {
        Rotation toIcrs = Frame.Equatorial.FromGalactic();
        return
        [
            Numbers("GLON", "deg", "Galactic longitude", row => row.Candidate.Position.LongitudeDegrees),
            Numbers("GLAT", "deg", "Galactic latitude", row => row.Candidate.Position.LatitudeDegrees),
            Numbers("RA", "deg", "right ascension, ICRS", row => toIcrs.Apply(row.Candidate.Position).LongitudeDegrees),
            Numbers("DEC", "deg", "declination, ICRS", row => toIcrs.Apply(row.Candidate.Position).LatitudeDegrees),
            Numbers("POS_ERR", "arcmin", "radius that holds 95%", row => row.Candidate.PositionError / Angles.Arcmin),
        ];
    }

    private Column[] Odds() =>
    [
        new TextColumn("CLASS", "most probable class",
            Later(row => row.IsMeasured ? _classes[row.Class].Name : "")),
        Numbers("SNR", "", "S/N at the likelihood's peak", row => row.Candidate.Snr),
        new IntegerColumn("FLAGS", "bits of warning", Later(row => (int)row.Candidate.Flags)),
        Numbers("LN_EVIDENCE", "", "ln evidence ratio", row => row.Evidence.LnEvidence),
        Numbers("LN_EVIDENCE_ERR", "", "its standard error", row => row.Evidence.Error),
        Numbers("LN_ODDS", "", "ln odds against background and other classes", row => row.LnOdds),
        Numbers("P_SPURIOUS", "", "probability that it is not of its class or kin", row =>
            MultiModel.Probability(-row.LnOdds)),
        .. Together(
            _classes.Select(source => ($"P_{source.Name.ToUpperInvariant()}", "", "probability of this class")),
            (values, row) => row.Probabilities(values)),
    ];

    private Column[] Quality() =>
    [
        Numbers("CHI2", "", "goodness of fit", row => row.Candidate.ChiSquare),
        new IntegerColumn("CHI2_DOF", "its degrees of freedom", Later(row => row.Candidate.Freedom)),
        Numbers("BACKGROUND", "", "local variance over the patch's", row => row.Candidate.Background),
        Numbers("DENSITY_FACTOR", "", "on the class's stated density", row => row.DensityFactors[row.Class]),
        .. plan.Geometry.Survey.Channels.SelectMany((channel, c) => new[]
        {
            Numbers($"FLUX_{channel.Label}", "Jy", "flux density with no spectrum assumed", row =>
                row.Flux(c).Value),
            Numbers($"FLUX_{channel.Label}_ERR", "Jy", "its standard error", row => row.Flux(c).Error),
        }),
    ];

    /// <summary>A point has a size of 0 and no shape. A class that is given no sizes has neither.</summary>
    private Column[] Outlines()
    {
        NumberColumn Resolved(string name, string unit, string description, Func<Outline, float> value) =>
            Numbers(name, unit, description,
                row => row.Candidate.Outline is { Size: > 0 } shape ? value(shape) : double.NaN);
        return
        [
            Numbers("SIZE", "arcmin", "FWHM without the beam; 0 for a point", row =>
                row.IsMeasured && _classes[row.Class].Size is not null ? row.Candidate.Outline.Size : double.NaN),
            Resolved("SIZE_ERR", "arcmin", "its standard error", shape => shape.SizeError),
            Resolved("ELLIPTICITY", "", "1 - minor axis / major axis", shape => shape.Ellipticity),
            Resolved("ELLIPTICITY_ERR", "", "its standard error", shape => shape.EllipticityError),
            Resolved("ANGLE", "deg", "major axis, Galactic north through east", shape => shape.Angle),
            Resolved("ANGLE_ERR", "deg", "its standard error", shape => shape.AngleError),
        ];
    }

    private NumberColumn[] Estimates(Quantity quantity)
    {
        int[] slots = Array.ConvertAll(_classes, source => SlotOf(quantity, source));
        var headings = Statistics.Select(each => (quantity.Column + each.Suffix, quantity.Unit, each.Meaning));
        return Together(headings, (values, row) =>
        {
            int slot = slots[row.Class];
            if (slot == NoSlot || !row.IsMeasured)
            {
                values.Fill(double.NaN);
                return;
            }

            ref Estimate e = ref slot == AmplitudeSlot ? ref row.Candidate.Amplitude : ref row.Candidate.Shape[slot];
            ReadOnlySpan<double> own =
                [e.Mean, e.Error, e.Likeliest, e.LikeliestError, e.Median, e.Mode, e.Low, e.High];
            own.CopyTo(values);
        });
    }
}
