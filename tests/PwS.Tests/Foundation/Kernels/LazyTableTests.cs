using System.Numerics;
using PwS.Foundation.Kernels;

namespace PwS.Tests.Foundation.Kernels;

public class LazyTableTests
{
    [Fact]
    public void OnlyTheRowsThatAreReadAreMadeAndTheyOutliveACollection()
    {
        List<int> made = [];
        var table = new LazyTable(rows: 10, columns: 5, (row, entries) =>
        {
            made.Add(row);
            for (int column = 0; column < entries.Length; column++)
            {
                entries[column] = new Vector4(row, column, row * column, 1);
            }
        });
        table.At(column: 0, row: 7, down: 0);
        GC.Collect();
        Lanes8 pair = table.At(column: 3, row: 8, down: 0.25f);
        Assert.Equal([8.25f, 3, 24.75f, 1, 8.25f, 4, 33, 1], Enumerable.Range(0, 8).Select(lane => pair[lane]));
        Assert.Equal([7, 8, 9], made);
        Assert.Throws<ArgumentOutOfRangeException>(() => table.At(column: 4, row: 8, down: 0));
        Assert.Throws<ArgumentOutOfRangeException>(() => table.At(column: -1, row: 8, down: 0));
    }
}
