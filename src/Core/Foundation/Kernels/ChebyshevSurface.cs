using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PwS.Foundation.Kernels;

/// <summary>
/// Several smooth functions on the square [−1, 1]², as series that are summed at eight places at once.
/// </summary>
internal sealed class ChebyshevSurface
{
    private const int Terms = Chebyshev.Terms;

    /// <summary>The degrees of the terms that matter, by rising V; and their coefficients, [term][function].</summary>
    private readonly (int U, int V)[] _degrees;
    private readonly float[] _series;
    private readonly int _functions, _highest;

    private ChebyshevSurface(double[][][] series, double least)
    {
        _degrees =
        [
            .. Enumerable.Range(0, Terms * Terms).Select(i => (U: i % Terms, V: i / Terms))
                .Where(term => term == (0, 0) || series.Any(each => Math.Abs(each[term.U][term.V]) > least)),
        ];
        (_functions, _highest) = (Sums.Padded(series.Length), _degrees.Max(term => Math.Max(term.U, term.V)));
        _series =
        [
            .. _degrees.SelectMany(term => Enumerable.Range(0, _functions)
                .Select(f => f < series.Length ? (float)series[f][term.U][term.V] : 0)),
        ];
    }

    /// <summary>Null unless every series is within the tolerance on an even mesh.</summary>
    public static ChebyshevSurface? Fit(Func<double, double, double[]> functions, double tolerance)
    {
        const int Steps = 16;
        double[] nodes = Chebyshev.Nodes;
        double[][][] values = Array.ConvertAll(nodes, u => Array.ConvertAll(nodes, v => functions(u, v)));
        var fit = new ChebyshevSurface([.. values[0][0].Select((_, f) => SeriesOf(f))], tolerance / 6);
        var sums = new Lanes8[fit._functions];
        for (int i = 0; i < (Steps + 1) * (Steps + 1); i++)
        {
            float u = (2f * (i / (Steps + 1)) / Steps) - 1, v = (2f * (i % (Steps + 1)) / Steps) - 1;
            fit.At(u, v, sums);
            if (!functions(u, v).Zip(sums).All(pair => Math.Abs(pair.First - pair.Second[0]) < tolerance))
            {
                return null;
            }
        }

        return fit;

        double[][] SeriesOf(int f)
        {
            double[][] down = Array.ConvertAll(values, row => Chebyshev.Series(Array.ConvertAll(row, all => all[f])));
            double[][] across = [.. nodes.Select((_, v) => Chebyshev.Series(Array.ConvertAll(down, row => row[v])))];
            return [.. nodes.Select((_, u) => Array.ConvertAll(across, column => column[u]))];
        }
    }

    /// <param name="results">One for each function, padded to a multiple of 8.</param>
    [SkipLocalsInit]
    public void At(Lanes8 u, Lanes8 v, Span<Lanes8> results)
    {
        Span<Lanes8> across = stackalloc Lanes8[Terms], down = stackalloc Lanes8[Terms];
        Lanes8 a = 1f, b = 1f, beforeA = u, beforeB = v;
        Lanes8 twiceU = u + u, twiceV = v + v;
        for (int k = 0, highest = _highest; k <= highest; k++)
        {
            (across[k], down[k]) = (a, b);
            (a, beforeA) = (Lanes8.MultiplyAdd(twiceU, a, -beforeA), a);
            (b, beforeB) = (Lanes8.MultiplyAdd(twiceV, b, -beforeB), b);
        }

        if ((Lanes8.Above(u, u[0]) | Lanes8.Above(u[0], u)) == 0)
        {
            AlongLine(across, down[..(_highest + 1)], results);
            return;
        }

        (int U, int V)[] degrees = _degrees;
        Span<Lanes8> terms = stackalloc Lanes8[degrees.Length];
        for (int i = 0; i < degrees.Length; i++)
        {
            var (first, second) = degrees[i];
            terms[i] = across[first] * down[second];
        }

        for (int f = 0; f < _functions; f += Products.Rows)
        {
            Products.Transposed(
                _series.AsSpan(f), _functions, MemoryMarshal.Cast<Lanes8, float>(terms), Lanes8.Count,
                MemoryMarshal.Cast<Lanes8, float>(results[f..]));
        }
    }

    /// <summary>Where u is the same in every lane, as on a quadrature's line, it is summed first and once.</summary>
    private void AlongLine(ReadOnlySpan<Lanes8> across, ReadOnlySpan<Lanes8> down, Span<Lanes8> results)
    {
        Span<Lanes8> line = stackalloc Lanes8[down.Length];
        for (int f = 0; f < _functions; f += Products.Rows, line.Clear())
        {
            ReadOnlySpan<Lanes8> series = MemoryMarshal.Cast<float, Lanes8>(_series.AsSpan(f));
            int at = 0, step = _functions / Lanes8.Count;
            var (sum, last) = ((Lanes8)0f, 0);
            foreach (var (u, v) in _degrees)
            {
                sum = v == last ? sum : 0f;
                Lanes8.AddProduct(ref sum, series[at], across[u]);
                (line[v], last, at) = (sum, v, at + step);
            }

            Products.Transposed(
                MemoryMarshal.Cast<Lanes8, float>(line), Lanes8.Count, MemoryMarshal.Cast<Lanes8, float>(down),
                Lanes8.Count, MemoryMarshal.Cast<Lanes8, float>(results[f..]));
        }
    }
}
