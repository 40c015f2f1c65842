using PwS.Data.Instrument;
using PwS.Data.Sky;
using PwS.Foundation.Common;

namespace PwS.Analysis.Inference;

/// <summary>One channel's map round an object, in Jy/sr.</summary>
internal sealed record ChannelStamp(string Label, double FrequencyGhz, Stamp Stamp)
{
    /// <summary>
    /// Samples every channel on the pixels of another stamp. The maps must hold that part of the sky.
    /// </summary>
    public static ChannelStamp[] Sample(Survey survey, Direction centre, Stamp like)
    {
        var mesh = new SkyMesh(Stamp.Places(centre, like.Size, like.PixelArcmin));
        var values = new double[mesh.Places.Length];
        return [.. survey.Channels.Select(Of)];

        ChannelStamp Of(Channel channel)
        {
            mesh.Sample(channel.Map, values);
            float[] intensities = Array.ConvertAll(values, value => (float)(value * channel.JyPerSrPerUnit));
            return new(channel.Label, channel.Band.ReferenceGhz, like with { Values = intensities });
        }
    }

    public static ChannelStamp Read(BinaryReader reader) =>
        new(reader.ReadString(), reader.ReadDouble(), Stamp.Read(reader));

    public void Write(BinaryWriter writer)
    {
        writer.Write(Label);
        writer.Write(FrequencyGhz);
        Stamp.Write(writer);
    }
}

/// <summary>
/// What is kept of an object besides its row, whose GLON, GLAT and CLASS it repeats. Every part is optional: the report
/// shows the best objects that have a filtered stamp, and grids and samples are written for the accepted rows.
/// </summary>
internal sealed record ObjectDiagnostics(Direction Position, string ClassName)
{
    /// <summary>The S/N of the object's own filter.</summary>
    public Stamp? Filtered { get; init; }

    public IReadOnlyList<ChannelStamp> Channels { get; init; } = [];

    /// <summary>For a cluster, X is THETA_S and Y is Y5R500.</summary>
    public PosteriorGrid? Posterior { get; init; }

    public PosteriorSamples? Samples { get; init; }

    /// <summary>This portrait with a filtered stamp, and the same piece of each channel's map.</summary>
    public ObjectDiagnostics WithStamps(Stamp filtered, Survey survey) =>
        this with { Filtered = filtered, Channels = ChannelStamp.Sample(survey, Position, filtered) };

    public static ObjectDiagnostics Read(BinaryReader reader) =>
        new(new(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble()), reader.ReadString())
        {
            Filtered = reader.ReadBoolean() ? Stamp.Read(reader) : null,
            Channels = reader.ReadItems(ChannelStamp.Read),
            Posterior = reader.ReadBoolean() ? PosteriorGrid.Read(reader) : null,
            Samples = reader.ReadBoolean() ? PosteriorSamples.Read(reader) : null,
        };

    public void Write(BinaryWriter writer)
    {
        writer.Write(Position.X);
        writer.Write(Position.Y);
        writer.Write(Position.Z);
        writer.Write(ClassName);
        writer.Write(Filtered is not null);
        Filtered?.Write(writer);
        writer.WriteItems(Channels, channel => channel.Write(writer));
        writer.Write(Posterior is not null);
        Posterior?.Write(writer);
        writer.Write(Samples is not null);
        Samples?.Write(writer);
    }
}
