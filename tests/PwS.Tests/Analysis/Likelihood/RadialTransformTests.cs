using CsCheck;
using PwS.Analysis.Likelihood;
using PwS.Foundation.Kernels;
using PwS.Interop;
using PwS.Tests.Support;
using PwS.Tests.Twins;

namespace PwS.Tests.Analysis.Likelihood;

public class RadialTransformTests
{
    [Theory]
    [InlineData(128)]
    [InlineData(512)]
    public void ATableAndASingleDistanceAreTheSumOfBesselFunctions(int size)
    {
        var layout = new ModeLayout(size, size / Math.PI);
        var radial = new RadialTransform(layout);
        float[] shares = [.. ModeTwins.Noise(layout.Nodes, 1).Select(x => x * x / layout.Nodes)];
        double Direct(double distance) =>
            shares.Select((share, node) => share * CMath.BesselJ0(layout.Wavenumber(node) * distance)).Sum();

        var table = new float[radial.Entries];
        radial.Apply(shares, table);
        Close.All(
            table.Select((_, entry) => Direct((entry - 1.0) / RadialPainter.EntriesPerCell)),
            table.Select(each => (double)each), 1e-5);
        Gen.Double[0, 19].Check(100, distance =>
            Assert.Equal(Direct(distance), radial.At(shares, distance), 1e-3 * Direct(0)));
    }
}
