using System.Text.RegularExpressions;

namespace HpcMopso.Cli.Text;

/// <summary>Tells which failures are of one kind.</summary>
internal static partial class FailureCause
{
    /// <summary>The message without its numbers, which change from point to point. An exit code stays.</summary>
    public static string Of(string message) => Number().Replace(message, "#");

    [GeneratedRegex(@"(?<!\d|with code )[-+]?\d+(?:[.:]\d*)*(?:[eEdD][-+]?\d+)?")]
    private static partial Regex Number();
}
