using System.Xml.Linq;
using PwS.Data.Sky;
using PwS.Output.Reports.Plots;

namespace PwS.Tests.Output.Reports;

public class SkyPlotTests
{
    [Fact]
    public void DotsLieWhereHammersProjectionPutsThemInTheirLayersColours()
    {
        Direction[] places = [new(1, 0, 0), new(0, 1, 0), new(0, 0, -1)];
        var svg =
            XElement.Parse(SkyPlot.ToSvg(places, [(0, [(places[0], 2.24), (places[1], 1)]), (1, [(places[2], 3)])]));
        XElement[] dots = [.. svg.Descendants().Where(each => each.Name.LocalName == "circle")];
        double[] Read(string name) => [.. dots.Select(dot => (double)dot.Attribute(name)!)];

        // The view is 4.08 wide and half as high, within a pixel of padding. East is to the left.
        Assert.Equal([550, 550 - (2 * 0.5412 * 1098 / 4.08), 550], Read("cx"), (a, b) => Math.Abs(a - b) < 0.1);
        Assert.Equal([275, 275, 275 + (548 / 2.04)], Read("cy"), (a, b) => Math.Abs(a - b) < 0.1);
        Assert.Equal([2.2, 1, 3], Read("r"));
        Assert.Equal(
            [Figure.CssColour(0), Figure.CssColour(0), Figure.CssColour(1)],
            dots.Select(dot => (string?)dot.Parent!.Attribute("fill")));
    }
}
