using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PwS.Analysis.Patches;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Likelihood;

/// <summary>One class's templates in a patch's filter bank: g as a function of the shape.</summary>
/// <param name="model">The class.</param>
/// <param name="bank">The patch's filters.</param>
/// <param name="geometry">The run's grid.</param>
/// <param name="deproject">Whether the spectra that the class names are deprojected.</param>
internal sealed class ClassFilter(ClassModel model, FilterBank bank, PatchGeometry geometry, bool deproject = true)
{
    private readonly ClassFilter? _plain =
        deproject && model.Source.Deprojected.Count > 0 ? new(model, bank, geometry, deproject: false) : null;

    /// <summary>Rows for each radius: one for each channel, unless the spectrum is fixed and already summed.</summary>
    private readonly int _rows = model.HasFixedSpectrum ? 1 : geometry.Channels;

    private readonly float[] _table = new float[model.Radii.Length * geometry.Channels * TemplateBasis.MaxCount];
    private readonly float[] _signal = new float[geometry.Windows.Length];
    private readonly float[] _fluxes = new float[Sums.Padded(geometry.Channels)];
    private readonly float[] _atRadius = new float[geometry.Channels * TemplateBasis.MaxCount];

    /// <summary>The last template that was made, and its shape: each step on a peak asks for the same.</summary>
    private readonly float[] _template = new float[TemplateBasis.MaxCount];
    private Shape _shape;
    private double _radius, _lnPerKev;
    private int _generation;

    public ClassModel Model => model;

    public FilterBank Bank => bank;

    /// <summary>The same class's templates with nothing deprojected.</summary>
    public ClassFilter Plain => _plain ?? this;

    /// <summary>How many of the filters, from the first, its templates reach.</summary>
    public int Span => model.IsPlainPoint ? geometry.Channels : bank.Count;

    /// <summary>
    /// Fills in g, the filters' outputs at the centre of an object of unit amplitude, each over its own deviation.
    /// </summary>
    public void Template(in Shape shape, Span<float> template)
    {
        if (_generation != bank.Generation)
        {
            Tabulate();
        }

        Span<float> made = _template.AsSpan(0, bank.Lanes);
        if (!shape.IsSameAs(_shape))
        {
            ReadOnlySpan<float> rows = model.Radii.Length == 1 ? _table : AtRadius(shape[Shape.Radius]);
            if (model.HasFixedSpectrum)
            {
                rows[..made.Length].CopyTo(made);
            }
            else
            {
                model.Fluxes(shape, _fluxes);
                Sums.Mix(_fluxes.AsSpan(0, _rows), rows, made.Length, made);
            }

            Damp(_shape = shape, made);
        }

        Sums.Scale(made, 1, template[..made.Length]);
    }

    /// <summary>
    /// Fills in g/|g|, and returns |g|: the inverse of the amplitude's error (the paper's equation 19). With
    /// damping, what is filled in is shorter than 1, and its product with the outputs is still the S/N.
    /// </summary>
    public float Unit(in Shape shape, Span<float> unit)
    {
        Template(shape, unit);
        float norm = Sums.Normalise(unit[..bank.Lanes]);
        Damp(shape, unit);
        return norm;
    }

    /// <summary>The same for several shapes of one damping, which lie within the priors' ranges.</summary>
    /// <param name="count">How many of the first are needed.</param>
    /// <param name="length">What is filled in is times this.</param>
    /// <param name="units">For each filter of the <see cref="Span"/>, padded to a multiple of 8.</param>
    public Lanes8 Units(in Shapes shapes, int count, float length, Span<Lanes8> units)
    {
        Templates(shapes, count, units);
        Span<Lanes8> spanned = units[..Span];
        Lanes8 square = 0f, kept = 1f - shapes[Shape.Damping];
        for (int k = 0, channels = geometry.Channels; k < spanned.Length; k++)
        {
            Lanes8 own = spanned[k] * (k < channels ? kept : 1f);
            Lanes8.AddProduct(ref square, own, own);
        }

        Lanes8 norm = Lanes8.Sqrt(square), scale = Lanes8.IfAbove(norm, 0f, length / norm, 0f);
        Lanes8 damped = scale * kept * kept;
        for (int k = 0, channels = geometry.Channels; k < spanned.Length; k++)
        {
            spanned[k] *= k < channels ? damped : scale;
        }

        return norm;
    }

    /// <summary>The <see cref="FilterBank.Curvature"/> of what <see cref="Unit"/> gave for a shape.</summary>
    public double Curvature(in Shape shape, ReadOnlySpan<float> unit) =>
        bank.Curvature(unit) / (shape[Shape.Damping] > 0 ? Sums.Dot(unit, unit) : 1);

    /// <summary>Divides the outputs of the point sources' filters by the deviation that a shape gives them.</summary>
    public void Damp(in Shape shape, Span<float> outputs)
    {
        for (int c = 0; shape[Shape.Damping] > 0 && c < geometry.Channels; c++)
        {
            outputs[c] *= (float)(1 - shape[Shape.Damping]);
        }
    }

    /// <summary>Sets the temperature of a tied class for the amplitude that some outputs show.</summary>
    /// <param name="gain">The factor by which the grid's amplitudes exceed the sky's.</param>
    public void Tie(ShapeSpace space, ref Shape shape, ReadOnlySpan<float> outputs, double gain)
    {
        // A step from the typical temperature leaves under 0.4% in Y, which only a very bright cluster would show.
        const double BrightSnr = 30;
        Span<float> unit = stackalloc float[bank.Lanes];
        shape[Shape.FirstSpectral] = space.Median[Shape.FirstSpectral];
        for (int step = 0, steps = 1; step < steps; step++)
        {
            double norm = Unit(shape, unit), snr = Sums.Dot(unit, outputs);
            space.Tie(ref shape, snr / (norm * gain));
            steps = snr > BrightSnr ? 2 : 1;
        }
    }

    /// <summary>The same for eight shapes. Returns each one's <see cref="Stretch"/>.</summary>
    public Lanes8 Tie(ShapeSpace space, ref Shapes shapes, ReadOnlySpan<float> outputs, double gain)
    {
        Lanes8 stretch = 1f;
        for (int i = 0; i < Shapes.Count; i++)
        {
            Shape shape = shapes.One(i);
            Tie(space, ref shape, outputs, gain);
            shapes[Shape.FirstSpectral] = shapes[Shape.FirstSpectral].With(i, (float)shape[Shape.FirstSpectral]);
            stretch = stretch.With(i, (float)Stretch(space, shape));
        }

        return stretch;
    }

    /// <summary>
    /// A brighter cluster is hotter, so its signal grows less than its Y. This is the factor by which that widens the
    /// likelihood in Y, up to about 1.1; it is 1 for a class that is not tied.
    /// </summary>
    public double Stretch(ShapeSpace space, in Shape shape)
    {
        if (space.IsTied && double.IsNaN(_lnPerKev))
        {
            Span<float> unit = stackalloc float[bank.Lanes];
            Shape hotter = model.Detection.Median;
            hotter[Shape.FirstSpectral] += 5;
            _lnPerKev = Math.Log(Unit(hotter, unit) / Unit(model.Detection.Median, unit)) / 5;
        }

        return space.IsTied ? 1 / Math.Max(1 + (_lnPerKev * space.TiedRise(shape)), 0.5) : 1;
    }

    /// <summary>
    /// The S/N that a deprojecting class would reach in some outputs without its deprojection; 0 for other classes.
    /// </summary>
    public double PlainSnr(ReadOnlySpan<float> outputs)
    {
        if (_plain is null)
        {
            return 0;
        }

        Span<float> unit = stackalloc float[bank.Lanes];
        double best = 0;
        foreach (ref readonly Shape shape in model.ScanShapes.AsSpan())
        {
            _plain.Unit(shape, unit);
            best = Math.Max(best, Sums.Dot(unit, outputs));
        }

        return best;
    }

    /// <summary>Several templates with no damping, filter by filter.</summary>
    [SkipLocalsInit]
    private void Templates(in Shapes shapes, int count, Span<Lanes8> templates)
    {
        int lanes = bank.Lanes, padded = Sums.Padded(Span);
        Span<float> all = MemoryMarshal.Cast<Lanes8, float>(templates[..padded]);
        if (model.Series is not { } series)
        {
            Span<float> each = stackalloc float[Shapes.Count * lanes];
            for (int i = 0; i < Shapes.Count; i++)
            {
                if (i > 0 && (i >= count || (model.HasFixedSpectrum && model.Radii.Length == 1)))
                {
                    each[..lanes].CopyTo(each[(i * lanes)..]);
                    continue;
                }

                Shape shape = shapes.One(i);
                shape[Shape.Damping] = 0;
                Template(shape, each.Slice(i * lanes, lanes));
            }

            Transpose.EightRows(each, lanes, all);
            return;
        }

        if (_generation != bank.Generation)
        {
            Tabulate();
        }

        Span<Lanes8> fluxes = stackalloc Lanes8[_fluxes.Length];
        series.Fluxes(shapes, _rows, fluxes);
        for (int k = 0; k < padded; k += Products.Rows)
        {
            Products.Transposed(
                _table.AsSpan(k), lanes, MemoryMarshal.Cast<Lanes8, float>(fluxes[.._rows]), Shapes.Count,
                all[(k * Shapes.Count)..]);
        }
    }

    private void Tabulate()
    {
        (_generation, _radius, _lnPerKev, _shape[Shape.Radius]) = (bank.Generation, double.NaN, double.NaN, double.NaN);
        if (_rows > 1 && _plain is null)
        {
            // With nothing deprojected the channels do not mix.
            for (int i = 0; i < model.Radii.Length; i++)
            {
                bank.RespondByChannel(model.Profiles[i], _table.AsSpan(i * _rows * bank.Lanes));
            }

            for (int row = 0; row < model.Radii.Length * _rows; row++)
            {
                _table.AsSpan((row * bank.Lanes) + Span, bank.Lanes - Span).Clear();
            }

            return;
        }

        for (int i = 0; i < model.Radii.Length * _rows; i++)
        {
            if (model.HasFixedSpectrum)
            {
                model.Fluxes(default, _fluxes);
            }
            else
            {
                Array.Clear(_fluxes);
                _fluxes[i % _rows] = 1;
            }

            model.Signal(_fluxes, model.Radii[i / _rows], _signal);
            bank.Whitener.Deproject(deproject ? model.Source.Deprojected : [], _signal);
            Span<float> row = _table.AsSpan(i * bank.Lanes, bank.Lanes);
            bank.Respond(_signal, row);
            row[Span..].Clear();
        }
    }

    private ReadOnlySpan<float> AtRadius(double radiusArcmin)
    {
        int length = _rows * bank.Lanes;
        if (radiusArcmin != _radius)
        {
            double place = model.RadiusPlace(_radius = radiusArcmin);
            int entry = Math.Clamp((int)place, 1, model.Radii.Length - 3);
            Span<float> weights = stackalloc float[4];
            Interpolation.Cubic((float)(place - entry), weights);
            Sums.Mix(weights, _table.AsSpan((entry - 1) * length), length, _atRadius.AsSpan(0, length));
        }

        return _atRadius.AsSpan(0, length);
    }
}
