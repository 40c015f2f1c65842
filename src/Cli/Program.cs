using System.CommandLine;
using System.CommandLine.Parsing;
using PwS.Cli.Commands;

namespace PwS.Cli;

internal static class Program
{
    private static RootCommand Root() => new(
        """
        PowellSnakes II: finds SZ clusters, radio sources and dusty galaxies in multi-frequency sky maps.
        Exit status: 0 on success, 2 for bad input, 1 for anything else.
        """)
    {
        DetectCommand.Create(),
        SimulateCommand.Create(),
        InjectCommand.Create(),
        InspectCommand.Create(),
        InitCommand.Create(),
        SelectCommand.Create(),
        MeasureCommand.Create(),
        MassCommand.Create(),
        MatchCommand.Create(),
    };

    private static int Main(string[] args)
    {
        // Its matrices are tiny here. Its threads would go beyond --threads, and hang if they could not start.
        MathNet.Numerics.Control.MaxDegreeOfParallelism = 1;

        // mpirun gives each rank a terminal for standard output alone, and .NET would write its set-up codes there.
        if (Console.IsErrorRedirected)
        {
            Environment.SetEnvironmentVariable("TERM", "dumb");
        }

        // Without response files, a path that starts with @ is only a path.
        var parsed = Root().Parse(args is [] ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
        string[] errors = [.. UnknownOptions(parsed).Concat(parsed.Errors.Select(e => e.Message))];
        if (errors.Length == 0 || parsed.Action is { ClearsParseErrors: true })
        {
            return parsed.Invoke(new() { EnableDefaultExceptionHandler = false });
        }

        string command = parsed.CommandResult.Command is RootCommand ? "" : $" {parsed.CommandResult.Command.Name}";
        Console.Error.WriteLine($"pws: {string.Join("\npws: ", errors)}\nSee `pws{command} --help`.");
        return ExitStatus.BadInput;
    }

    /// <summary>The parser would take a misspelt option for a file's name.</summary>
    private static IEnumerable<string> UnknownOptions(ParseResult parsed) => parsed.Tokens
        .TakeWhile(token => token.Type != TokenType.DoubleDash)
        .Where(token => token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal))
        .Select(token => $"There is no option {token.Value}.");
}
