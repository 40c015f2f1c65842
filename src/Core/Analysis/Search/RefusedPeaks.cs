namespace PwS.Analysis.Search;

/// <summary>
/// The scanned peaks that were tried and not kept. Among clouds the same ones come up in every pass and in like
/// filters, and each is tried again only if it has grown.
/// </summary>
internal sealed class RefusedPeaks
{
    private const float Growth = 1.15f;

    private readonly Dictionary<(int X, int Y, int Kind), float> _heights = [];

    public void Clear() => _heights.Clear();

    /// <param name="family">That of the peak's filter.</param>
    public void Add(Peak peak, int family) => _heights[(peak.X, peak.Y, KindOf(peak, family))] = peak.Snr;

    /// <summary>Whether one about as high was refused within a cell of it.</summary>
    public bool Holds(Peak peak, int family)
    {
        for (int i = 0; i < 9 && _heights.Count > 0; i++)
        {
            var place = (peak.X + (i % 3) - 1, peak.Y + (i / 3) - 1, KindOf(peak, family));
            if (_heights.TryGetValue(place, out float height) && peak.Snr < Growth * height)
            {
                return true;
            }
        }

        return false;
    }

    private static int KindOf(Peak peak, int family) => peak.Sign > 0 ? family : -1;
}
