using PwS.Analysis.Inference;

namespace PwS.Output.Reports;

/// <summary>FLAGS in words.</summary>
internal static class FlagNames
{
    private static readonly (RowFlags Flag, string Name)[] Names =
    [
        (RowFlags.Edge, "edge"),
        (RowFlags.Hole, "hole"),
        (RowFlags.Blend, "blend"),
        (RowFlags.Extended, "extended"),
        (RowFlags.PoorFit, "poor fit"),
        (RowFlags.BrightBackground, "bright background"),
        (RowFlags.PriorBound, "prior bound"),
        (RowFlags.OffMap, "off map"),
        (RowFlags.LargeObject, "large object"),
        (RowFlags.Unconverged, "unconverged"),
    ];

    public static string Of(RowFlags flags) => flags == RowFlags.None
        ? ""
        : string.Join(", ", Names.Where(each => flags.HasFlag(each.Flag)).Select(each => each.Name));
}
