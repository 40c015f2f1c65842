using System.Globalization;
using System.Runtime.InteropServices;
using PwS.Foundation.Common;

namespace PwS.Output.Catalogues;

/// <summary>
/// Names in the style of Planck's: truncated Galactic coordinates, with a letter where two would be the same.
/// </summary>
internal static class ObjectNames
{
    public static string[] Of(double[] longitudes, double[] latitudes, int threads = 1)
    {
        var seen = new Dictionary<long, int>(longitudes.Length);
        var (earlier, names) = (new int[longitudes.Length], new string[longitudes.Length]);
        for (int i = 0; i < names.Length; i++)
        {
            var (l, sign, b) = Parts(i);
            long key = (l * 20_000L) + (sign == '-' ? ~b : b);
            earlier[i] = CollectionsMarshal.GetValueRefOrAddDefault(seen, key, out _)++;
        }

        WorkerPool.ShareRows(names.Length, threads, (first, end) =>
        {
            for (int i = first; i < end; i++)
            {
                var (l, sign, b) = Parts(i);
                names[i] = string.Create(
                    CultureInfo.InvariantCulture,
                    $"PwS G{l / 100:D3}.{l % 100:D2}{sign}{b / 100:D2}.{b % 100:D2}{Suffix(earlier[i])}");
            }
        });
        return names;

        (int L, char Sign, int B) Parts(int i) =>
            ((int)(longitudes[i] * 100), latitudes[i] < 0 ? '-' : '+', (int)(Math.Abs(latitudes[i]) * 100));
    }

    private static string Suffix(int earlier) =>
        earlier == 0 ? "" : Suffix(earlier / 26) + (char)('a' + (earlier % 26));
}
