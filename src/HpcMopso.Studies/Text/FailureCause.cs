using System.Text.RegularExpressions;

namespace HpcMopso.Studies.Text;

/// <summary>Failures of one kind, in order of arrival.</summary>
internal sealed partial record FailureCause(Evaluation[] Failures)
{
    private const string AnyNumber = @"[-+]?\d+(?:[.:]\d*)*(?:[eEdD][-+]?\d+)?";
    private const string Code = @"(?i:\b(?:error|errno|code|status|signal|step|warning))[ :#=(]{1,3}-?\d+\b(?!\.\d)";
    private const string Name = @"\b[\p{L}_]\w*(?:\[[\d,]+\])?";

    /// <summary>Messages that differ in more names or codes than this differ by chance, as in a job's name.</summary>
    private const int MostKinds = 12;

    public int Count => Failures.Length;

    public Evaluation Last => Failures[^1];

    /// <summary>The message without its numbers, which change from point to point. An exit code stays.</summary>
    public static string Of(string message) => Number().Replace(message, "#");

    /// <summary>The commonest first. Names and codes keep causes apart, and other numbers do not.</summary>
    public static FailureCause[] Among(IEnumerable<Evaluation> history) =>
        [
            .. history
                .Where(past => past.Failure != null)
                .GroupBy(past => Of(past.Failure!))
                .SelectMany(alike => Divided([.. alike]))
                .OrderByDescending(cause => cause.Count),
        ];

    private static FailureCause[] Divided(Evaluation[] alike)
    {
        static string Key(Regex parts, Evaluation past) =>
            parts.Replace(past.Failure!, part => part.Groups[1].Success ? part.Value : "#");
        FailureCause[] By(Regex parts) =>
            [.. alike.GroupBy(past => Key(parts, past)).Select(kind => new FailureCause([.. kind]))];
        Regex[] finestFirst = [KeepingNamesAndCodes(), KeepingCodes()];
        return finestFirst.Select(By).FirstOrDefault(kinds => kinds.Length <= MostKinds) ?? [new FailureCause(alike)];
    }

    [GeneratedRegex($@"(?<!\d|with code ){AnyNumber}")]
    private static partial Regex Number();

    [GeneratedRegex($"({Code})|{AnyNumber}")]
    private static partial Regex KeepingCodes();

    [GeneratedRegex($"({Code}|{Name})|{AnyNumber}")]
    private static partial Regex KeepingNamesAndCodes();
}
