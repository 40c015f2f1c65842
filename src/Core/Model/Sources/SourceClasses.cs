using PwS.Data.Instrument;
using PwS.Foundation.Configuration;

namespace PwS.Model.Sources;

/// <summary>The classes of a run: those of its [[class]] tables, or the defaults for its channels.</summary>
internal static class SourceClasses
{
    public const int MaxClasses = 32;

    public static IReadOnlyList<SourceClass> Resolve(RunSettings settings, IReadOnlyList<Channel> channels) =>
        Both(settings, channels).Classes;

    /// <summary>The settings with their classes spelt out, presets and defaults included, for storing.</summary>
    public static RunSettings Complete(RunSettings settings, IReadOnlyList<Channel> channels) =>
        Both(settings, channels).Complete;

    /// <summary>What <see cref="Resolve"/> and <see cref="Complete"/> give, from one reading.</summary>
    public static (IReadOnlyList<SourceClass> Classes, RunSettings Complete) Both(
        RunSettings settings, IReadOnlyList<Channel> channels)
    {
        var all = Read(settings, channels);
        RunSettings complete = settings with { Classes = [.. all.Select(read => read.Resolved)] };
        return ([.. all.Select(read => read.Class)], complete);
    }

    /// <summary>For each class, a number that it shares with its kin and no others.</summary>
    public static int[] Families(IReadOnlyList<SourceClass> classes)
    {
        int[] families = [.. Enumerable.Range(0, classes.Count)];
        for (int i = 0; i < families.Length * families.Length; i++)
        {
            var (one, other) = Math.DivRem(i, families.Length);
            if (classes[other].Name.Equals(classes[one].Kin, StringComparison.OrdinalIgnoreCase))
            {
                families.AsSpan().Replace(families[one], families[other]);
            }
        }

        return families;
    }

    private static List<(SourceClass Class, SettingTable Resolved)> Read(
        RunSettings settings, IReadOnlyList<Channel> channels)
    {
        if (channels.Count == 0)
        {
            throw new InputException("There are no channels. Give at least one [[channel]] table.");
        }

        var tables = settings.Classes.Count > 0
            ? settings.Classes
            : DefaultClasses.For(channels).Select(name => DefaultClasses.Table(name, channels));
        List<(SourceClass Class, SettingTable Resolved)> classes = [];
        foreach (var table in tables)
        {
            var read = ClassReader.Read(table, channels);
            if (classes.Exists(c => c.Class.Name.Equals(read.Class.Name, StringComparison.OrdinalIgnoreCase)))
            {
                throw Fault(
                    table, $"'class.name' is \"{read.Class.Name}\" again. Names must differ in more than case.");
            }

            if (classes.Count == MaxClasses)
            {
                throw Fault(table, $"a run can have {MaxClasses} classes at most.");
            }

            classes.Add(read);
        }

        return classes;
    }

    private static InputException Fault(SettingTable table, string cause) =>
        new($"{table.Source}, line {table.Line}: {cause}");
}
