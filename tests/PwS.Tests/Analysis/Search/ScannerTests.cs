using PwS.Analysis.Likelihood;
using PwS.Analysis.Search;
using PwS.Foundation.Kernels;
using PwS.Tests.Support;
using PwS.Tests.Twins;
using PwS.Workflows.Simulate;

namespace PwS.Tests.Analysis.Search;

public class ScannerTests
{
    [Fact]
    public void KindredClassesShareMapsAndEveryLikelyTemplateIsStillSeenWell()
    {
        var sky = new SimulatedSky(Found.Blank with { Kind = SkyKind.Realistic });
        var (radio, dusty) = (sky.Classes[1], sky.Classes[2]);
        using var field = new LoadedField(
            sky, [.. sky.Classes, dusty with { Name = "kin", Kin = dusty.Name }, radio with { Name = "stranger" }]);
        var (likelihood, filters) = (field.Residual.Likelihood, field.Residual.Scanner.Filters.ToArray());
        ScanFilter[] owners = [.. filters.Select(filter => filter.Map.Filter).Distinct()];
        var (kin, stranger) = (sky.Classes.Count, sky.Classes.Count + 1);
        Assert.True(filters.Count(filter => filter.Class == kin) > 1);
        Assert.Equal([field.Residual.Scanner.Typical(kin)], owners.Where(owner => owner.Class == kin));
        Assert.All(filters.Where(filter => filter.Class == stranger), filter => Assert.Contains(filter, owners));
        Assert.All(filters, filter =>
        {
            Assert.Equal(likelihood.Families[filter.Class], likelihood.Families[filter.Map.Filter.Class]);
            Assert.InRange(Sums.Dot(filter.Unit, filter.Map.Filter.Unit), 0.98, 1.0001);
        });

        var unit = new float[likelihood.Bank.Lanes];
        foreach (var (index, model) in likelihood.Models.Index())
        {
            Assert.All(model.ScanShapes, shape =>
            {
                likelihood.Classes[index].Unit(shape, unit);
                float own = field.Residual.Scanner.Strongest(index, unit).Response;
                float seen = owners.Where(owner => likelihood.Families[owner.Class] == likelihood.Families[index])
                    .Max(owner => Sums.Dot(owner.Unit, unit));
                Assert.InRange(seen, Math.Min(own, 0.94f), 1.0001);
            });
        }
    }

    [Fact]
    public void AMapHoldsItsFiltersResponseToTheCutouts()
    {
        using var field = new LoadedField(new(Found.Blank));
        var (likelihood, random) = (field.Residual.Likelihood, new Random(1));
        var (cutout, outputs) = (new Cutout(likelihood.Bank), new float[likelihood.Bank.Lanes]);
        foreach (ScanFilter filter in field.Residual.Scanner.Filters)
        {
            int x = random.Next(100, 400), y = random.Next(100, 400);
            cutout.Cut(likelihood.Maps, x, y, 1);
            cutout.Read(x, y, outputs);
            Assert.Equal(Sums.Dot(filter.Map.Filter.Unit, outputs), filter.Map.Values[x, y], 0.01);
        }
    }
}
