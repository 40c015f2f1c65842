using PwS.Foundation.Kernels;

namespace PwS.Analysis.Likelihood;

/// <summary>
/// The <see cref="Response"/> to a point of 1 Jy in each channel alone. Any other point's is a sum of these, with no
/// sum over wavenumbers.
/// </summary>
internal sealed class PointResponses(FilterBank bank, RadialTransform radial)
{
    /// <summary>[run of entries][channel][entry][lane], as far as it has been read.</summary>
    private readonly Aligned _tables = new(radial.Entries * bank.Channels * TemplateBasis.MaxCount);
    private int _entries, _generation;

    /// <summary>Fills in <see cref="Products.Rows"/> entries, from a multiple of that, for some fluxes.</summary>
    public void Mix(ReadOnlySpan<float> fluxes, int firstEntry, Span<float> entries)
    {
        int lanes = bank.Lanes, channels = bank.Channels;
        (_entries, _generation) = (_generation == bank.Generation ? _entries : 0, bank.Generation);
        for (; _entries <= firstEntry; _entries += Products.Rows)
        {
            for (int c = 0; c < channels; c++)
            {
                Span<float> own = _tables.AsSpan(((_entries * channels) + (c * Products.Rows)) * lanes);
                radial.Apply(bank.PointByNode(c), lanes, _entries, own);
            }
        }

        Sums.Mix(fluxes[..channels], _tables.AsSpan(firstEntry * channels * lanes), entries.Length, entries);
    }
}
