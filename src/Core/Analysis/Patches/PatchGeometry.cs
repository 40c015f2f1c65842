using PwS.Data.Instrument;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Patches;

/// <summary>What all of a run's patches share: the grid, its modes, and how each channel appears in them.</summary>
internal sealed class PatchGeometry
{
    private const int MaxLanes = 64;

    /// <summary>
    /// Flux is counted exactly where the projection's stretch is average. Elsewhere objects look wider or narrower than
    /// their templates, and weighting the grid by this power of the stretch cancels the filter's bias.
    /// </summary>
    private const double StretchPower = -0.5;

    /// <param name="like">Another geometry whose grid it shares; null for the grid that suits these channels.</param>
    public PatchGeometry(Survey survey, PatchGeometry? like = null)
    {
        (Survey, Plan, Channels) = (survey, like?.Plan ?? GridPlan.For(survey), survey.Channels.Count);
        Groups = MapGroup.Of(survey, Plan);
        Lanes = Sums.Padded(Channels + Groups.Length);
        if (Lanes > MaxLanes)
        {
            throw new InputException($"The maps and masks have {Groups.Length} different pixelisations: too many.");
        }

        Layout = like?.Layout ?? new(Plan.Size, Plan.MaxCycles);
        Windows = new float[Layout.Nodes * Channels];
        foreach (var group in Groups)
        {
            foreach (var (map, c) in group.Members.Where(member => member.Channel >= 0))
            {
                for (int j = 0; j < Layout.Nodes; j++)
                {
                    var (channel, ell) = (survey.Channels[c], Ell(j));
                    Windows[(j * Channels) + c] = (float)(channel.Window(ell) * group.SplitWindow(map, ell)
                        * PixelShapes.Round(channel, ell) * RowWings.Mean(channel.Filter, ell));
                }
            }
        }

        double[] transform =
            [.. Enumerable.Range(0, Layout.MaxCycles + 1).Select(k => SpreadKernel.Transform((double)k / Plan.Size))];
        Deconvolution =
        [
            .. Enumerable.Range(0, Layout.Count).Select(m => Layout.IsUsed(m)
                ? (float)(1 / (transform[(int)Math.Abs(Layout.CyclesX[m])] * transform[(int)Layout.CyclesY[m]]))
                : 0),
        ];
        Taper = [.. Enumerable.Range(0, Plan.Size).Select(TaperAt)];
    }

    public Survey Survey { get; }

    public GridPlan Plan { get; }

    public ModeLayout Layout { get; }

    public MapGroup[] Groups { get; }

    public int Channels { get; }

    /// <summary>In a cell of the grid: the channels, then each group's coverage.</summary>
    public int Lanes { get; }

    /// <summary>[node][channel]: the transform of a point source of 1 Jy.</summary>
    public float[] Windows { get; }

    /// <summary>For each mode, the inverse of the spreading kernel's transform.</summary>
    public float[] Deconvolution { get; }

    /// <summary>The weight of a row or column. A cell's weight is the product of the two.</summary>
    public float[] Taper { get; }

    public double Ell(int node) => Layout.Wavenumber(node) / Plan.CellRadians;

    private float TaperAt(int cell)
    {
        double fade = Math.Min(1, (Math.Min(cell, Plan.Size - 1 - cell) + 0.5) / Plan.Taper);
        double angle = (cell - (Plan.Size / 2)) * Plan.CellRadians;
        double stretch = (1 + (angle * angle / 4)) / Math.Sqrt(Plan.MeanStretch);
        return (float)(Math.Pow(Math.Sin(Math.PI / 2 * fade), 2) * Math.Pow(stretch, StretchPower));
    }
}
