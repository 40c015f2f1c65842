namespace PwS.Analysis.Search;

/// <summary>
/// The scanned peaks that were tried and not kept. Among clouds the same ones come up in every pass and in like
/// filters, and each is tried again only if it has grown.
/// </summary>
internal sealed class RefusedPeaks
{
    private const float Growth = 1.15f;

    /// <summary>More cells than a patch has along its side.</summary>
    private const int Row = 1 << 12;

    private readonly Dictionary<int, float> _heights = [];

    public void Clear() => _heights.Clear();

    /// <param name="family">That of the peak's filter.</param>
    public void Add(Peak peak, int family) => _heights[KeyOf(peak, family)] = peak.Snr;

    /// <summary>Whether one about as high was refused within a cell of it.</summary>
    public bool Holds(Peak peak, int family)
    {
        for (int i = 0, key = KeyOf(peak, family); i < 9 && _heights.Count > 0; i++)
        {
            int place = key + (i % 3) - 1 + (((i / 3) - 1) * Row);
            if (_heights.TryGetValue(place, out float height) && peak.Snr < Growth * height)
            {
                return true;
            }
        }

        return false;
    }

    private static int KeyOf(Peak peak, int family) =>
        ((peak.Sign > 0 ? family : -1) * Row * Row) + (peak.Y * Row) + peak.X;
}
