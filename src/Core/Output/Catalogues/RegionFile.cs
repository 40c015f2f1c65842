using System.Globalization;
using PwS.Foundation.Common;

namespace PwS.Output.Catalogues;

/// <summary>A catalogue as SAOImage DS9 regions: a circle for each row, coloured and tagged by class.</summary>
internal static class RegionFile
{
    private const double LeastRadiusArcmin = 3;

    private static readonly string[] Colours = ["cyan", "red", "green", "magenta", "yellow", "blue"];

    public static void Write(string path, Table table)
    {
        string[] names = table.Texts("NAME"), classes = table.Texts("CLASS"), classNames = table.ClassNames();
        double[] longitude = table.Numbers("GLON"), latitude = table.Numbers("GLAT");
        double[] error = table.NumbersOrNaN("POS_ERR"), size = table.NumbersOrNaN("THETA_S");
        using var writer = new StreamWriter(path) { NewLine = "\n" };
        writer.WriteLine("# Region file format: DS9 version 4.1");
        writer.WriteLine("galactic");
        for (int row = 0; row < table.Count; row++)
        {
            double radius = double.MaxNumber(double.MaxNumber(error[row], size[row]), LeastRadiusArcmin);
            string colour = Colours[Math.Max(Array.IndexOf(classNames, classes[row]), 0) % Colours.Length];
            writer.WriteLine(string.Create(
                CultureInfo.InvariantCulture,
                $"circle({longitude[row]:F6},{latitude[row]:F6},{radius:F2}') # color={colour} "
                + $"text={{{Plain(names[row])}}} tag={{{Plain(classes[row])}}}"));
        }
    }

    /// <summary>The format has no escapes, so what would end a text or a region is replaced.</summary>
    private static string Plain(string text) => string.Create(text.Length, text, (plain, given) =>
    {
        for (int i = 0; i < plain.Length; i++)
        {
            plain[i] = given[i] switch
            {
                '{' => '(',
                '}' => ')',
                ';' => ',',
                '\\' => '/',
                var other => char.IsControl(other) ? ' ' : other,
            };
        }
    });
}
