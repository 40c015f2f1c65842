namespace PwS.Foundation.Kernels;

/// <summary>Convolves one map with a round signal, and adds it to a channel.</summary>
internal static unsafe class ModeScaling
{
    /// <param name="map">The modes of one plane.</param>
    /// <param name="signal">[node][channel].</param>
    /// <param name="modes">Those of all the channels.</param>
    public static void Add(
        ModeLayout layout, ReadOnlySpan<float> map, ReadOnlySpan<float> signal, int channel, Span<float> modes)
    {
        const int Block = ModeLayout.Block;
        int channels = signal.Length / layout.Nodes;
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)channel, (uint)channels, nameof(channel));
        ArgumentOutOfRangeException.ThrowIfLessThan(map.Length, 2 * layout.Count);
        ArgumentOutOfRangeException.ThrowIfLessThan(modes.Length, 2 * layout.Count * channels);
        using var rows = new RadialRows(layout, signal, channels);
        fixed (float* source = map, data = modes, row = rows.Values.AsSpan(channel * rows.Pitch))
        {
            for (int m = 0; m < layout.Count; m += Lanes8.Count)
            {
                Lanes8 scale = new RadialReader<Lanes8>(layout, m).At(row);
                float* from = source + ModeLayout.Offset(m, 0, 1), to = data + ModeLayout.Offset(m, channel, channels);
                Lanes8.MultiplyAdd(scale, Lanes8.Load(from), Lanes8.Load(to)).Store(to);
                Lanes8.MultiplyAdd(scale, Lanes8.Load(from + Block), Lanes8.Load(to + Block)).Store(to + Block);
            }
        }
    }
}
