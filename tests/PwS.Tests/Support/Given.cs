using PwS.Data.Instrument;
using PwS.Data.Sky;
using PwS.Foundation.Configuration;
using PwS.Foundation.Kernels;
using PwS.Model.Sources;

namespace PwS.Tests.Support;

/// <summary>Channels without pixels, and classes from a few lines of TOML.</summary>
internal static class Given
{
    public static Channel[] Planck { get; } =
        Channels((100, 9.68), (143, 7.3), (217, 5.02), (353, 4.94), (545, 4.83), (857, 4.64));

    public static Channel[] Channels(params (double Ghz, double FwhmArcmin)[] bands) =>
    [
        .. bands.Select(band => new Channel(
            $"{band.Ghz}",
            Band.Monochromatic(band.Ghz),
            new GaussianBeam(band.FwhmArcmin),
            new HealpixMap(1, false, Frame.Galactic, PixelBuffer.Borrow(0, 0, PixelType.Single)),
            1)),
    ];

    public static SourceClass Class(string keys, Channel[]? channels = null) =>
        SourceClasses.Resolve(RunFile.Parse("[[class]]\n" + keys, "/", "run.toml"), channels ?? Planck)[0];

    /// <summary>The prior on an amplitude that the keys of its inline table describe.</summary>
    public static Prior Amplitude(string keys) =>
        Class($"name = 'a'\nspectrum = 'flat'\nprofile = 'point'\ndensity_per_sr = 1\namplitude = {{ {keys} }}")
            .Detection.Amplitude;
}
