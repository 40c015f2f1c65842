using PwS.Analysis.Inference;
using PwS.Analysis.Search;
using PwS.Model.Sources;
using PwS.Workflows.Simulate;

namespace PwS.Tests.Twins;

/// <summary>A simulated field of one patch, analysed as far as its sure objects.</summary>
internal sealed class LoadedField : IDisposable
{
    private readonly Extractor _extractor;

    /// <param name="sizes">False if no class of points is to have sizes.</param>
    public LoadedField(SimulatedSky sky, bool sizes = true)
        : this(sky, sizes ? sky.Classes : [.. sky.Classes.Select(each => each with { Size = null })])
    {
    }

    public LoadedField(SimulatedSky sky, IReadOnlyList<SourceClass> classes)
    {
        (Sky, Plan) = (sky, new(sky.Survey, classes, sky.Settings));
        _extractor = Plan.CreateExtractor();
        Residual = _extractor.Extract(Plan.Patches.Single(), out _)
            ?? throw new InvalidOperationException("The field has no data.");
        Evaluator = new(Residual, Plan, [.. Plan.Models.Select(_ => new Quadrature())]);
    }

    public SimulatedSky Sky { get; }

    public SearchPlan Plan { get; }

    public Residual Residual { get; }

    public EvidenceEvaluator Evaluator { get; }

    /// <summary>The live detections, brightest first.</summary>
    public Detection[] Detections =>
        [.. Residual.Scene.Detections.ToArray().Where(each => each.IsLive).OrderByDescending(each => each.Fit.Snr)];

    /// <summary>A detection's integral, on a cutout of its own.</summary>
    public Problem Pose(Detection detection)
    {
        IsolatedPeak data = Residual.Fitter.Isolate(detection.Fit.Object, detection);
        return Evaluator.Pose(data.Cutout, Residual.Fitter.Fit(data, detection.Fit.Object));
    }

    public void Dispose()
    {
        _extractor.Dispose();
        Sky.Dispose();
    }
}
