using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PwS.Analysis.Likelihood;
using PwS.Foundation.Kernels;
using PwS.Interop;
using PwS.Model.Sources;

namespace PwS.Analysis.Inference;

/// <summary>
/// ln ∫ π(A) exp(νA/σ − A²/2σ²) dA, with the mean and variance of A/σ: its first two derivatives in ν.
/// </summary>
internal readonly record struct AmplitudeMoments(double LnIntegral, double Mean, double Variance);

/// <summary>Eight of them, less ν²/2 and ν, so that single precision is enough.</summary>
internal readonly record struct AmplitudeLanes(Lanes8 LnExcess, Lanes8 Shift, Lanes8 Variance)
{
    public AmplitudeLanes With(int lane, double snr, in AmplitudeMoments one) => new(
        LnExcess.With(lane, (float)(one.LnIntegral - (snr * snr / 2))), Shift.With(lane, (float)(one.Mean - snr)),
        Variance.With(lane, (float)one.Variance));

    /// <summary>Those of a weighted sum of its prior and another, as in <see cref="AmplitudeSlice"/>.</summary>
    public AmplitudeLanes Mixed(Lanes8 weight, in AmplitudeLanes other, Lanes8 otherWeight)
    {
        Lanes8 top = Lanes8.Max(LnExcess, other.LnExcess), theirs = otherWeight * LaneMath.Exp(other.LnExcess - top);
        Lanes8 total = Lanes8.Max((weight * LaneMath.Exp(LnExcess - top)) + theirs, 1e-37f);
        Lanes8 share = theirs / total, apart = other.Shift - Shift;
        return new(
            top + LaneMath.Log(total), Shift + (share * apart),
            Variance + (share * (other.Variance - Variance + ((1 - share) * apart * apart))));
    }
}

/// <summary>
/// Integrates the amplitude out of the likelihood, which is Gaussian in it. Near the prior's lower bound this reads a
/// table in z = ν − A_min/σ and ln σ, whose rows are made when first needed; elsewhere the prior is smooth on the scale
/// of σ, and the integral is a Gaussian's. A peaked prior is left to <see cref="PeakedIntegral"/>. Thread-safe.
/// </summary>
/// <param name="prior">The amplitude's own.</param>
/// <param name="factor">A broad function of the amplitude that multiplies it, if there is one.</param>
internal sealed class AmplitudeIntegral(Prior prior, Func<double, double>? factor = null)
{
    private const double FirstZ = -8, LastZ = 12, StepZ = 0.25, StepLnSigma = 0.1, LnRootTwoPi = 0.9189385332046727;
    private const int Columns = (int)((LastZ - FirstZ) / StepZ) + 2, Rows = 1600, Nodes = 200;

    private readonly double _min = prior.Min, _max = prior.Max;
    private readonly PeakedIntegral? _peaked = ShapeSpace.IsPeaked(prior) ? new(prior) : null;

    /// <inheritdoc cref="AmplitudePrior.Series"/>
    private readonly Chebyshev? _lnPrior = factor is null ? new AmplitudePrior(prior).Series : null;

    public Prior Prior => prior;

    /// <summary>Each entry holds ln ∫ π exp(−(y − z)²/2) dA and the mean and variance of y = (A − A_min)/σ.</summary>
    private LazyTable Table =>
        field ?? Interlocked.CompareExchange(ref field, new(Rows, Columns, Tabulate), null) ?? field;

    /// <param name="owners">Each lane's own, if they differ from this one in their factors.</param>
    [SkipLocalsInit]
    public AmplitudeLanes AtEach(
        Lanes8 snr, Lanes8 sigma, Lanes8 lnSigma, ReadOnlySpan<AmplitudeIntegral> owners = default)
    {
        Lanes8 per = 1f / sigma, z = snr - (per * (float)_min);
        bool plain = _min < _max && _peaked is null;
        uint tabulated = plain ? Lanes8.Above(z, (float)FirstZ) & Lanes8.Above((float)LastZ, z) : 0;
        uint far = plain && _lnPrior is not null
            ? Lanes8.Above(z, (float)LastZ) & Lanes8.Above((per * (float)_max) - snr, (float)LastZ)
            : 0;
        AmplitudeLanes all = far != 0 ? Far(snr, lnSigma) : default;
        all = tabulated != 0 ? Read(z, lnSigma, tabulated, all, owners) : all;
        for (uint rest = 0xFF & ~(tabulated | far); rest != 0; rest &= rest - 1)
        {
            int i = BitOperations.TrailingZeroCount(rest);
            all = all.With(i, snr[i], (owners.IsEmpty ? this : owners[i]).At(snr[i], sigma[i], lnSigma[i]));
        }

        return all;
    }

    public AmplitudeMoments At(double snr, double sigma, double lnSigma)
    {
        double floor = _min / sigma, z = snr - floor;
        if (_min == _max)
        {
            return new(floor * (snr - (floor / 2)), floor, 0);
        }

        if (_peaked is not null)
        {
            AmplitudeMoments own = _peaked.At(snr, sigma);
            return own with { LnIntegral = own.LnIntegral + LnFactor(own.Mean * sigma) };
        }

        if (!(z >= FirstZ && z <= LastZ))
        {
            return Smooth(snr, sigma, lnSigma);
        }

        double across = (z - FirstZ) / StepZ, down = Math.Clamp((lnSigma / StepLnSigma) + (Rows / 2), 0, Rows - 1.001);
        Lanes8 pair = Table.At((int)across, (int)down, (float)(down - (int)down));
        ReadOnlySpan<Lanes8> parts = [pair[0], pair[1], pair[2], 0f, pair[4], pair[5], pair[6]];
        var (ln, mean, variance) = Between(parts, (float)z, (float)(across - (int)across));
        return new((snr * snr / 2) + ln[0], floor + mean[0], variance[0]);
    }

    /// <summary>The mean gives the logarithm's slope, and the variance the mean's, so few columns are needed.</summary>
    /// <param name="parts">Those of the entries in the column before z, and then in the next.</param>
    /// <param name="t">The share of the way between them.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Lanes8 Ln, Lanes8 Mean, Lanes8 Variance) Between(ReadOnlySpan<Lanes8> parts, Lanes8 z, Lanes8 t)
    {
        const float Step = (float)StepZ;
        Lanes8 before = z - (t * Step), straight = parts[2] + (t * (parts[6] - parts[2]));
        var (ln, _) =
            Interpolation.Hermite(t, parts[0], parts[4], (parts[1] - before) * Step, (parts[5] - before - Step) * Step);
        var (mean, bulge) = Interpolation.Hermite(t, parts[1], parts[5], parts[2] * Step, parts[6] * Step);

        // Under a prior far below the noise, the mean's rise is mostly rounding.
        return (ln, mean, straight + Lanes8.Clamp(bulge * (1 / Step), straight * -0.5f, straight * 0.5f));
    }

    /// <summary>Replaces the lanes that some bits name by the table's values.</summary>
    [SkipLocalsInit]
    private AmplitudeLanes Read(
        Lanes8 z, Lanes8 lnSigma, uint lanes, in AmplitudeLanes others, ReadOnlySpan<AmplitudeIntegral> owners)
    {
        Lanes8 across = (z - (float)FirstZ) * (float)(1 / StepZ);
        Lanes8 down = Lanes8.Clamp(lnSigma * (float)(1 / StepLnSigma), -Rows / 2, (Rows / 2) - 1.001f);
        Span<Lanes8> pairs = stackalloc Lanes8[Lanes8.Count], parts = stackalloc Lanes8[Lanes8.Count];
        Span<int> columns = stackalloc int[Lanes8.Count], rows = stackalloc int[Lanes8.Count];
        (across, down) = (across.Split(columns), down.Split(rows));
        LazyTable table = Table;
        pairs[..(lanes == 0xFF ? 0 : Lanes8.Count)].Clear();
        for (uint left = lanes; left != 0; left &= left - 1)
        {
            int i = BitOperations.TrailingZeroCount(left) & (Lanes8.Count - 1);
            pairs[i] = (owners.IsEmpty ? table : owners[i].Table).At(columns[i], rows[i] + (Rows / 2), down[i]);
        }

        Transpose.EightRows(
            MemoryMarshal.Cast<Lanes8, float>(pairs), Lanes8.Count, MemoryMarshal.Cast<Lanes8, float>(parts));
        var (ln, mean, variance) = Between(parts, z, across);
        return new(
            Lanes8.Where(lanes, ln, others.LnExcess), Lanes8.Where(lanes, mean - z, others.Shift),
            Lanes8.Where(lanes, variance, others.Variance));
    }

    /// <summary>What <see cref="Smooth"/> gives far from both bounds.</summary>
    private AmplitudeLanes Far(Lanes8 snr, Lanes8 lnSigma)
    {
        const float Step = 0.05f;
        snr = Lanes8.Max(snr, 1f);
        Lanes8 ln = LaneMath.Log(snr) + lnSigma, lnPrior = _lnPrior!.At(ln);
        Lanes8 slope = (lnPrior - _lnPrior.At(ln - Step)) / (snr * Step);
        return new((slope * slope * 0.5f) + lnPrior + lnSigma + (float)LnRootTwoPi, slope, 1f);
    }

    private double LnFactor(double amplitude) => factor is null ? 0 : Math.Log(factor(amplitude));

    private double LnPrior(double amplitude) => prior.LnDensity(amplitude) + LnFactor(amplitude);

    /// <summary>Takes the prior as exponential where the posterior lies, and cut by the nearer bound.</summary>
    private AmplitudeMoments Smooth(double snr, double sigma, double lnSigma)
    {
        double low = _min / sigma, high = _max / sigma, centre = Math.Clamp(snr, low, high);
        double lnPrior = LnPrior(Math.Clamp(centre * sigma, _min, _max));
        double step = Math.Min(0.01, (high - low) / 2) * (centre - low > high - centre ? -1 : 1);
        double slope = centre > low ? (LnPrior((centre + step) * sigma) - lnPrior) / step : 0;
        double peak = snr + slope, ln = (peak * peak / 2) + lnPrior - (slope * centre) + lnSigma + LnRootTwoPi;
        double side = peak - low < high - peak ? 1 : -1, inside = Math.Min(peak - low, high - peak);
        if (inside > 6)
        {
            return new(ln, peak, 1);
        }

        // The Gaussian's share inside the bound, and its density there over that share.
        double lnShare = inside > -25
            ? Math.Log(CMath.Erfc(-inside / Math.Sqrt(2)) / 2)
            : (-inside * inside / 2) - LnRootTwoPi - Math.Log(-inside - (1 / inside));
        double hazard = inside > -25
            ? Math.Exp((-inside * inside / 2) - LnRootTwoPi - lnShare)
            : -inside - (1 / inside);
        double variance = inside > -25 ? 1 - (hazard * (hazard + inside)) : 1 / (inside * inside);
        return new(Math.Min(ln + lnShare, snr * snr / 2), Math.Clamp(peak + (side * hazard), low, high), variance);
    }

    /// <summary>
    /// Nodes in y = (A − A_min)/σ are spaced as ln(1 + eᵛ): finely by the bound, where priors are steep.
    /// </summary>
    private void Tabulate(int row, Span<Vector4> entries)
    {
        double sigma = Math.Exp((row - (Rows / 2)) * StepLnSigma), span = Math.Min((_max - _min) / sigma, LastZ + 6);
        double last = span > 1e-6 ? Math.Log(Math.Exp(span) - 1) : Math.Log(span);
        double step = (Math.Max(last, 0) + 14) / Nodes;
        Span<double> ys = stackalloc double[Nodes], weights = stackalloc double[Nodes];
        Span<double> growth = stackalloc double[Nodes];
        for (int i = 0; i < Nodes; i++)
        {
            double rise = Math.Exp(last - ((i + 0.5) * step)), y = ys[i] = rise > 1e-6 ? Math.Log(1 + rise) : rise;
            weights[i] =
                sigma * step * rise / (1 + rise) * Math.Exp(LnPrior(_min + (y * sigma)) + (y * (FirstZ - (y / 2))));
            growth[i] = Math.Exp(y * StepZ);
        }

        for (int column = 0; column < Columns; column++)
        {
            var (mass, first, second) = Products.MomentsThenScale(ys, growth, weights);
            double z = FirstZ + (column * StepZ), mean = first / mass;
            entries[column] = mass > 1e-290
                ? new((float)(Math.Log(mass) - (z * z / 2)), (float)mean, (float)((second / mass) - (mean * mean)), 0)
                : new(-700, (float)span, 0, 0);
        }
    }
}
