using HpcMopso.Cli.Text;

namespace HpcMopso.Cli.Simulators;

internal enum Protocol
{
    Lines,
    Args,
    Dakota,
}

/// <summary>A problem, and the program that evaluates it. All paths are absolute.</summary>
internal sealed record ProblemFile(
    string Path,
    Problem Problem,
    CommandLine Command,
    Protocol Protocol,
    TimeSpan Timeout,
    int Retries,
    string[] Files
)
{
    private const int Format = 1;
    private const int MostRetries = 100;

    /// <summary>The longest wait that .NET's timers take is about 24 days.</summary>
    private const double LongestTimeout = 2_000_000;

    /// <summary>The outputs that follow the constraints in an answer, and are only recorded.</summary>
    public string[] Extras { get; init; } = [];

    public PrecheckProgram? Precheck { get; init; }

    public static ProblemFile Read(string path)
    {
        var root = TomlEntry.Read(path);
        if (root["format"] is { Number: not Format } format)
        {
            throw format.Error(
                $"this file has format version {format.Number}, but this release reads version {Format}"
            );
        }

        root.Allow(
            "command",
            "protocol",
            "timeout",
            "retries",
            "files",
            "variables",
            "objectives",
            "constraints",
            "linear",
            "precheck",
            "extras",
            "format"
        );
        Protocol protocol = ReadProtocol(root["protocol"]);
        PrecheckProgram? precheck = root["precheck"] == null ? null : new PrecheckProgram();
        var tables = new ProblemTables(root, protocol);
        Problem problem = tables.Read(precheck == null ? null : precheck.Check);
        string fullPath = System.IO.Path.GetFullPath(path);
        string folder = System.IO.Path.GetDirectoryName(fullPath)!;
        TimeSpan timeout = ReadTimeout(root["timeout"]);
        int retries = ReadRetries(root["retries"]);
        string[] files = ReadFiles(root["files"], folder);
        if (root["command"] is not { } command)
        {
            throw root.Error(
                "'command' is missing; put a line such as command = [\"python3\", \"model.py\"] above the first [table]"
            );
        }

        var file = new ProblemFile(
            fullPath,
            problem,
            CommandLine.Read(command, folder, protocol, problem),
            protocol,
            timeout,
            retries,
            files
        );
        precheck?.Describe(file, CommandLine.Read(root["precheck"]!, folder, Protocol.Lines, problem));
        return file with { Extras = tables.ReadExtras(problem), Precheck = precheck };
    }

    private static Protocol ReadProtocol(TomlEntry? entry) =>
        entry == null ? Protocol.Lines : entry.Checked(() => Names.Parse<Protocol>("protocol", entry.Text));

    private static TimeSpan ReadTimeout(TomlEntry? entry) =>
        entry switch
        {
            null => System.Threading.Timeout.InfiniteTimeSpan,
            { Number: > 0 and <= LongestTimeout } => TimeSpan.FromSeconds(entry.Number),
            _ => throw entry.Error(
                $"'timeout' must be above 0 and at most {LongestTimeout} seconds; leave it out for no limit"
            ),
        };

    private static int ReadRetries(TomlEntry? entry) =>
        entry switch
        {
            null => 1,
            { Number: >= 0 and <= MostRetries } when double.IsInteger(entry.Number) => (int)entry.Number,
            _ => throw entry.Error($"'retries' must be a whole number from 0 to {MostRetries}"),
        };

    private static string[] ReadFiles(TomlEntry? entry, string folder)
    {
        string[] files = Array.ConvertAll(entry?.Texts ?? [], name => System.IO.Path.GetFullPath(name, folder));
        string? missing = Array.Find(files, file => !File.Exists(file));
        return missing == null ? files : throw entry!.Error($"there is no file '{missing}'");
    }
}
