using PwS.Data.Sky;
using PwS.Foundation.Common;

namespace PwS.Output.Catalogues;

internal static class TableOperations
{
    /// <summary>The given rows, in the given order.</summary>
    public static Table Take(this Table table, int[] rows) =>
        new(rows.Length, [.. table.Columns.Select(column => Take(column, rows))]);

    /// <summary>A numeric column of either type, or null if there is none.</summary>
    public static double[]? FindNumbers(this Table table, string name) => table.Find(name) switch
    {
        NumberColumn numbers => numbers.Values,
        IntegerColumn integers => Array.ConvertAll(integers.Values, value => (double)value),
        _ => null,
    };

    public static string[]? FindTexts(this Table table, string name) => (table.Find(name) as TextColumn)?.Values;

    /// <summary>A numeric column, or NaN in every row if there is none.</summary>
    public static double[] NumbersOrNaN(this Table table, string name) =>
        table.FindNumbers(name) ?? [.. Enumerable.Repeat(double.NaN, table.Count)];

    /// <summary>The positions in GLON and GLAT.</summary>
    public static Direction[] Directions(this Table table) =>
        [.. table.Numbers("GLON").Zip(table.Numbers("GLAT"), Direction.FromDegrees)];

    /// <summary>The values of CLASS, in the order of their P_ columns and then of their names.</summary>
    public static string[] ClassNames(this Table table)
    {
        var columns = table.Columns.ToList();
        return
        [
            .. table.Texts("CLASS").Distinct().Where(name => name.Length > 0)
                .OrderBy(name => table.Find($"P_{name}") is { } column ? columns.IndexOf(column) : int.MaxValue)
                .ThenBy(name => name, StringComparer.Ordinal),
        ];
    }

    /// <summary>The indices of one class's rows.</summary>
    public static int[] RowsOf(this Table table, string className)
    {
        string[] classes = table.Texts("CLASS");
        List<int> rows = [];
        for (int row = 0; row < classes.Length; row++)
        {
            if (classes[row] == className)
            {
                rows.Add(row);
            }
        }

        return [.. rows];
    }

    private static Column Take(Column column, int[] rows) => column switch
    {
        NumberColumn c => c with { Values = Pick(c.Values, rows) },
        IntegerColumn c => c with { Values = Pick(c.Values, rows) },
        TextColumn c => c with { Values = Pick(c.Values, rows) },
        ArrayColumn c => c with
        {
            Values = [.. rows.SelectMany(row => new ArraySegment<float>(c.Values, row * c.CellLength, c.CellLength))],
        },
        _ => throw new ArgumentException($"Column {column.Name} is of an unknown type.", nameof(column)),
    };

    private static T[] Pick<T>(T[] values, int[] rows)
    {
        var picked = new T[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            picked[i] = values[rows[i]];
        }

        return picked;
    }
}
