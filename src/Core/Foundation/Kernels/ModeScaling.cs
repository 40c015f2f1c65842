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
        fixed (float* source = map, data = modes, lows = layout.LowShare, highs = layout.HighShare)
        {
            for (int ring = 0; ring < layout.Nodes - 1; ring++)
            {
                Lanes8 below = signal[(ring * channels) + channel], above = signal[((ring + 1) * channels) + channel];
                for (int m = layout.RingStarts[ring]; m < layout.RingStarts[ring + 1]; m += 8)
                {
                    Lanes8 scale = Lanes8.MultiplyAdd(Lanes8.Load(lows + m), below, Lanes8.Load(highs + m) * above);
                    float* from = source + ModeLayout.Offset(m, 0, 1);
                    float* to = data + ModeLayout.Offset(m, channel, channels);
                    Lanes8.MultiplyAdd(scale, Lanes8.Load(from), Lanes8.Load(to)).Store(to);
                    Lanes8.MultiplyAdd(scale, Lanes8.Load(from + Block), Lanes8.Load(to + Block)).Store(to + Block);
                }
            }
        }
    }
}
