using System.Numerics;
using PwS.Foundation.Kernels;

namespace PwS.Tests.Twins;

/// <summary>The sums over modes, one mode at a time. The benchmarks time these beside the kernels.</summary>
internal static class ModeTwins
{
    public static Complex Read(ReadOnlySpan<float> modes, int mode, int plane, int planes) => new(
        modes[ModeLayout.Offset(mode, plane, planes)],
        modes[ModeLayout.Offset(mode, plane, planes) + ModeLayout.Block]);

    public static void Write(Span<float> modes, int mode, int plane, int planes, Complex value)
    {
        modes[ModeLayout.Offset(mode, plane, planes)] = (float)value.Real;
        modes[ModeLayout.Offset(mode, plane, planes) + ModeLayout.Block] = (float)value.Imaginary;
    }

    /// <summary>Every mode that is not padding, with its ring.</summary>
    public static (int Mode, int Ring)[] Modes(ModeLayout layout) =>
    [
        .. from mode in Enumerable.Range(0, layout.Count)
           let cycles = Math.Sqrt(Math.Pow(layout.CyclesX[mode], 2) + Math.Pow(layout.CyclesY[mode], 2))
           where layout.IsUsed(mode)
           select (mode, (int)(cycles / ModeLayout.NodeStep) - 1),
    ];

    public static float[] Noise(int length, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, length).Select(_ => (2 * random.NextSingle()) - 1)];
    }

    public static float[] RandomModes(ModeLayout layout, int channels, int seed)
    {
        var (random, modes) = (new Random(seed), new float[2 * layout.Count * channels]);
        foreach (var (mode, _) in Modes(layout))
        {
            for (int c = 0; c < channels; c++)
            {
                Write(modes, mode, c, channels, new(random.NextDouble() - 0.5, random.NextDouble() - 0.5));
            }
        }

        return modes;
    }

    public static void CrossPower(ModeLayout layout, (int, int)[] all, float[] modes, int channels, double[] power)
    {
        Array.Clear(power);
        foreach (var (mode, ring) in all)
        {
            for (int a = 0; a < channels; a++)
            {
                for (int b = 0; b <= a; b++)
                {
                    Complex product = Read(modes, mode, a, channels)
                        * Complex.Conjugate(Read(modes, mode, b, channels));
                    power[(((ring * channels) + a) * channels) + b] += 2 * layout.LowShare[mode] * product.Real;
                    power[((((ring + 1) * channels) + a) * channels) + b] += 2 * layout.HighShare[mode] * product.Real;
                }
            }
        }
    }

    /// <param name="filtered">Receives the two filters' modes, as two planes.</param>
    public static void Filter(ModeLayout layout, (int, int)[] all, float[] modes, float[][] filters, float[] filtered)
    {
        int channels = filters[0].Length / layout.Nodes;
        foreach (var (mode, ring) in all)
        {
            Complex first = 0, second = 0;
            for (int c = 0; c < channels; c++)
            {
                first += Radial(layout, filters[0], mode, ring, c) * Read(modes, mode, c, channels);
                second += Radial(layout, filters[1], mode, ring, c) * Read(modes, mode, c, channels);
            }

            Write(filtered, mode, 0, 2, first);
            Write(filtered, mode, 1, 2, second);
        }
    }

    public static void Subtract(ModeLayout layout, (int, int)[] all, double[] positions, float[] signals, float[] modes)
    {
        int each = 2 * signals.Length / positions.Length, channels = each / layout.Nodes;
        for (int i = 0; i < positions.Length / 2; i++)
        {
            foreach (var (mode, ring) in all)
            {
                Complex phase = Phase(layout, mode, positions[2 * i], positions[(2 * i) + 1]);
                for (int c = 0; c < channels; c++)
                {
                    Complex signal = Radial(layout, signals.AsSpan(i * each, each), mode, ring, c) * phase;
                    Write(modes, mode, c, channels, Read(modes, mode, c, channels) - signal);
                }
            }
        }
    }

    /// <summary>e^(−ik·X).</summary>
    public static Complex Phase(ModeLayout layout, int mode, double x, double y) =>
        Complex.FromPolarCoordinates(
            1, -2 * Math.PI * ((layout.CyclesX[mode] * x) + (layout.CyclesY[mode] * y)) / layout.Size);

    /// <summary>A table of [node][channel], at a mode.</summary>
    public static double Radial(ModeLayout layout, ReadOnlySpan<float> table, int mode, int ring, int channel)
    {
        int channels = table.Length / layout.Nodes, at = (ring * channels) + channel;
        return (layout.LowShare[mode] * table[at]) + (layout.HighShare[mode] * table[at + channels]);
    }
}
