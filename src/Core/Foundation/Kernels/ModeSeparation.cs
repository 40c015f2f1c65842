namespace PwS.Foundation.Kernels;

/// <summary>
/// Two real maps' modes from those of one complex map: its parts that are even and odd under conjugation.
/// </summary>
internal static unsafe class ModeSeparation
{
    /// <param name="packed">The complex map's value at each mode, and at the opposite, as two planes.</param>
    /// <param name="scales">One for each mode.</param>
    /// <param name="windows">[node][channel]. If given, the results are added to the modes through them.</param>
    /// <param name="channel">The first of the two. If it is the last of all, the second is dropped.</param>
    /// <param name="modes">All the channels' modes.</param>
    public static void Apply(
        ModeLayout layout, ReadOnlySpan<float> packed, ReadOnlySpan<float> scales, ReadOnlySpan<float> windows,
        int channel, Span<float> modes)
    {
        const int Block = ModeLayout.Block;
        int channels = modes.Length / (2 * layout.Count), maps = Math.Min(channels - channel, 2);
        bool adds = !windows.IsEmpty;
        fixed (float* both = packed[..(4 * layout.Count)], scale = scales[..layout.Count], result = modes)
        fixed (float* highs = layout.HighShare)
        {
            for (int ring = 0; ring < layout.Nodes - 1; ring++)
            {
                for (int map = 0, end = layout.RingStarts[ring + 1]; map < maps; map++)
                {
                    float below = adds ? windows[(ring * channels) + channel + map] / 2 : 0.5f;
                    float rise = adds ? (windows[((ring + 1) * channels) + channel + map] / 2) - below : 0;
                    for (int m = layout.RingStarts[ring]; m < end; m += 8)
                    {
                        float* z = both + ModeLayout.Offset(m, 0, 2), opposite = z + (2 * Block);
                        float* to = result + ModeLayout.Offset(m, channel + map, channels);
                        Lanes8 factor =
                            Lanes8.Load(scale + m) * Lanes8.MultiplyAdd(Lanes8.Load(highs + m), rise, below);
                        Lanes8 real = Lanes8.Load(z + (map * Block)) + Lanes8.Load(opposite + (map * Block));
                        Lanes8 imag = map == 0
                            ? Lanes8.Load(z + Block) - Lanes8.Load(opposite + Block)
                            : Lanes8.Load(opposite) - Lanes8.Load(z);
                        Lanes8.MultiplyAdd(factor, real, adds ? Lanes8.Load(to) : 0f).Store(to);
                        Lanes8.MultiplyAdd(factor, imag, adds ? Lanes8.Load(to + Block) : 0f).Store(to + Block);
                    }
                }
            }
        }
    }
}
