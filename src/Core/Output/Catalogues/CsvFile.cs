using System.Buffers;
using System.Globalization;
using PwS.Foundation.Common;

namespace PwS.Output.Catalogues;

/// <summary>
/// A table as RFC 4180 text in UTF-8. Numbers keep every digit, NaN is an empty cell, and arrays are left out.
/// </summary>
internal static class CsvFile
{
    /// <summary>A spreadsheet takes a cell that starts with one of these for a formula.</summary>
    private static readonly SearchValues<char> FormulaStarts = SearchValues.Create("=+-@\t\r");

    /// <summary>Besides RFC 4180's own: other locales' separators, and the comment mark.</summary>
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n;\t#");

    public static void Write(string path, Table table)
    {
        Column[] columns = [.. table.Columns.Where(column => column is not ArrayColumn)];
        using var writer = new StreamWriter(path, append: false, encoding: null, bufferSize: 1 << 16);
        writer.Write(string.Join(',', columns.Select(column => Quote(column.Name))));
        Span<char> digits = stackalloc char[32];
        for (int row = 0; row < table.Count; row++)
        {
            for (int i = 0; i < columns.Length; i++)
            {
                writer.Write(i == 0 ? '\n' : ',');
                writer.Write(Cell(columns[i], row, digits));
            }
        }

        writer.Write('\n');
    }

    /// <summary>Removes the apostrophe that keeps a text from being a formula.</summary>
    public static string Unguard(string text) => text.StartsWith('\'') && IsFormula(text[1..]) ? text[1..] : text;

    private static ReadOnlySpan<char> Cell(Column column, int row, Span<char> digits)
    {
        int length = 0;
        switch (column)
        {
            case TextColumn texts:
                return Quote(texts.Values[row]);
            case IntegerColumn integers:
                integers.Values[row].TryFormat(digits, out length, default, CultureInfo.InvariantCulture);
                break;
            case NumberColumn numbers when !double.IsNaN(numbers.Values[row]):
                return ShortestDecimal.Format(numbers.Values[row], digits);
        }

        return digits[..length];
    }

    private static bool IsFormula(string text) =>
        text.AsSpan().TrimStart(' ') is [var first, ..] && FormulaStarts.Contains(first);

    private static string Quote(string text)
    {
        string guarded = IsFormula(text) ? $"'{text}" : text;
        return guarded.AsSpan().ContainsAny(NeedQuotes)
            ? $"\"{guarded.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : guarded;
    }
}
