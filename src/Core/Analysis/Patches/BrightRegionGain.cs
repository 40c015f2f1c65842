using PwS.Foundation.Kernels;

namespace PwS.Analysis.Patches;

/// <summary>
/// Turns down the parts of a patch whose small-scale structure is far above the rest, such as a corner of the Galactic
/// plane. They would otherwise set the covariance, and so the filter, of the whole patch. The gain varies slowly
/// enough to leave an object's shape alone, and amplitudes are divided by it.
/// </summary>
internal sealed class BrightRegionGain(int size)
{
    private const int Block = RoughnessMap.Block;

    /// <summary>Roughness, against the quiet part's, that is left as it is.</summary>
    private const float Tolerated = 1.8f;

    private const float QuietQuantile = 0.35f;

    private readonly int _blocks = size / Block;
    private readonly float[] _gains = new float[size / Block * (size / Block)];
    private readonly float[] _scratch = new float[size / Block * (size / Block)];
    private readonly float[] _rows = new float[((size / Block) + 4) * size];

    /// <summary>Multiplies the weights, [y][x], by the gain. False if it is 1 everywhere.</summary>
    public bool Apply(RoughnessMap roughness, Span<float> weights)
    {
        Array.Fill(_gains, 1);
        for (int c = 0; c < roughness.Channels; c++)
        {
            Restrain(roughness[c]);
        }

        bool needed = _gains.Min() < 0.9f;
        if (needed)
        {
            Smooth();
            Expand(weights);
        }

        return needed;
    }

    /// <summary>The cubic B-spline's weights for four blocks, at a cell.</summary>
    private static int Spline(int cell, Span<float> weights)
    {
        float place = ((cell + 0.5f) / Block) + 0.5f, t = place - (int)place, u = 1 - t;
        (weights[0], weights[3]) = (u * u * u / 6, t * t * t / 6);
        (weights[1], weights[2]) = ((2f / 3) - (t * t * (2 - t) / 2), (2f / 3) - (u * u * (2 - u) / 2));
        return (int)place - 2;
    }

    private void Restrain(ReadOnlySpan<float> roughness)
    {
        float limit = Tolerated * Ranking.QuantileOfPositive(roughness, QuietQuantile);
        Span<float> near = stackalloc float[9];
        for (int block = 0; block < _gains.Length; block++)
        {
            if (roughness[block] > limit)
            {
                // The median of the neighbours ignores a compact object, however bright.
                int known = Gather(roughness, block, near);
                float median = Ranking.Select<float>(near[..known], (known - 1) / 2);
                _gains[block] = Math.Min(_gains[block], limit / Math.Max(limit, median));
            }
        }
    }

    private int Gather(ReadOnlySpan<float> values, int block, Span<float> near)
    {
        int count = 0, x = block % _blocks, y = block / _blocks;
        for (int j = Math.Max(y - 1, 0); j <= Math.Min(y + 1, _blocks - 1); j++)
        {
            for (int i = Math.Max(x - 1, 0); i <= Math.Min(x + 1, _blocks - 1); i++)
            {
                near[count] = values[(j * _blocks) + i];
                count += near[count] > 0 ? 1 : 0;
            }
        }

        return count;
    }

    /// <summary>Twice replaces each gain by its neighbours' harmonic mean, which favours the low ones.</summary>
    private void Smooth()
    {
        Span<float> near = stackalloc float[9];
        for (int round = 0; round < 2; round++)
        {
            for (int block = 0; block < _gains.Length; block++)
            {
                int count = Gather(_gains, block, near);
                float sum = 0;
                foreach (float gain in near[..count])
                {
                    sum += 1 / gain;
                }

                _scratch[block] = count / sum;
            }

            _scratch.CopyTo(_gains, 0);
        }
    }

    private void Expand(Span<float> weights)
    {
        Span<float> spline = stackalloc float[4], gains = stackalloc float[size];

        // [block][cell]: the shares, in one block's cells, of the five blocks round it.
        Span<float> shares = stackalloc float[5 * Block], padded = stackalloc float[_blocks + 4];
        for (int x = 0; x < Block; x++)
        {
            for (int i = 0, first = Spline(x, spline); i < spline.Length; i++)
            {
                shares[((first + 2 + i) * Block) + x] = spline[i];
            }
        }

        for (int j = 0; j < _blocks + 4; j++)
        {
            for (int i = 0; i < padded.Length; i++)
            {
                padded[i] = _gains[(Math.Clamp(j - 2, 0, _blocks - 1) * _blocks) + Math.Clamp(i - 2, 0, _blocks - 1)];
            }

            for (int i = 0; i < _blocks; i++)
            {
                Sums.Mix(padded.Slice(i, 5), shares, Block, _rows.AsSpan((j * size) + (i * Block), Block));
            }
        }

        for (int y = 0; y < size; y++)
        {
            int first = Spline(y, spline);
            Sums.Mix(spline, _rows.AsSpan((first + 2) * size), size, gains);
            Sums.Multiply(gains, weights.Slice(y * size, size));
        }
    }
}
