using PwS.Analysis.Search;
using PwS.Tests.Support;
using PwS.Tests.Twins;
using PwS.Workflows.Simulate;

namespace PwS.Tests.Analysis.Search;

/// <summary>Round one radio source of S/N 200 on a blank sky.</summary>
public sealed class NeighboursTests : IDisposable
{
    private readonly LoadedField _field;
    private readonly Detection _bright;

    public NeighboursTests()
    {
        var sky = new SimulatedSky(Found.Blank);
        sky.Add(Found.AtSnr(sky, sky.Object("radio", 120, 45, 1), 200));
        _field = new(sky);
        _bright = _field.Detections[0];
    }

    private Neighbours Neighbours => _field.Residual.Fitter.Neighbours;

    [Fact]
    public void BlendingIsTheSquareOfTheTemplatesCorrelation()
    {
        ScanFilter filter = _field.Residual.Scanner.Strongest(1, _bright.Unit).Filter;
        foreach (double widths in new[] { 0.3, 0.5, 1 })
        {
            double expected = Math.Pow(filter.Map.Correlation(widths * _bright.Fit.Width), 2);
            Assert.Equal(expected, Neighbours.Blending(_bright.Unit, Beside(widths, 10), own: null), 0.04);
        }

        Assert.Equal(0, Neighbours.Blending(_bright.Unit, Beside(4, 10), own: null));
        Assert.Equal(0, Neighbours.Blending(_bright.Unit, _bright.Fit, own: _bright));
    }

    [Theory]
    [InlineData(1.1, 20, true)]
    [InlineData(1.4, 20, false)]
    [InlineData(1.8, 6, true)]
    [InlineData(2.2, 6, false)]
    public void ACloseFitOfTheSameClassRepeatsADetection(double widths, double snr, bool repeats) =>
        Assert.Equal(repeats, Neighbours.Repeats(Beside(widths, snr), own: null, leastSeparation: 1));

    [Fact]
    public void AClusterMayCoincideWithAPoint()
    {
        Fit cluster = Beside(0, 10) with { Object = _bright.Fit.Object with { Class = 0 } };
        Assert.False(Neighbours.Repeats(cluster, own: null, leastSeparation: 1));
        Assert.True(Neighbours.IsNested(cluster));
    }

    [Fact]
    public void RemainsAreAllowedAtABrighterObjectsCoreAndNotFarFromIt()
    {
        Assert.InRange(Math.Sqrt(Remains(Beside(0, 5))) / _bright.Fit.Snr, 0.039, 0.05);
        Assert.InRange(Remains(Beside(4, 5)), 0, 1);
        Assert.Equal(0, Remains(Beside(0, 400)));
    }

    public void Dispose() => _field.Dispose();

    private Fit Beside(double widths, double snr) => new(
        _bright.Fit.Object with { X = _bright.Fit.Object.X + (widths * _bright.Fit.Width) },
        snr, _bright.Fit.Curvature);

    private double Remains(Fit fit)
    {
        using IsolatedPeak data = _field.Residual.Fitter.Isolate(fit.Object, own: null);
        return Neighbours.Remains(data, _field.Residual.Scanner.Typical(1), _bright.Unit, fit, variance: 1);
    }
}
