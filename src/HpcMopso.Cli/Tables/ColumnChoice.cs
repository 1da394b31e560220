using System.Text.RegularExpressions;

namespace HpcMopso.Cli;

/// <summary>A limit on one column, such as cost &lt;= 10.</summary>
internal sealed record RowLimit(int Column, string Relation, double Bound)
{
    public bool Admits(double value) => Relation switch
    {
        "<=" => value <= Bound,
        ">=" => value >= Bound,
        "<" => value < Bound,
        ">" => value > Bound,
        _ => value == Bound,
    };
}

/// <summary>Which columns are the objectives, their directions, and the limits on rows.</summary>
internal sealed partial class ColumnChoice
{
    private readonly string _source;

    public ColumnChoice(string source, TableRequest request, TableLayout layout, Summary? run)
    {
        _source = source;
        Names = run?.Columns ?? [.. Enumerable.Range(0, layout.Width).Select(column => layout.Header?[column] is { Length: > 0 } name ? name : $"column {column + 1}")];
        Objectives = request.Like is { } like ? Matching(like, layout, run)
            : request.Objectives is { } chosen && layout.Width > 0 ? FindAll(chosen)
            : run?.Objectives ?? [.. layout.NumericColumns];
        int[] maximized = request.Maximize != null && request.Like == null && layout.Width > 0 ? FindAll(request.Maximize) : [.. run?.Objectives.Where((_, d) => run.Maximize[d]) ?? []];
        if (request.Like == null && request.Maximize != null && maximized.Except(Objectives).ToArray() is [var stray, ..])
        {
            throw new ArgumentException($"--maximize names '{Names[stray]}', which is not one of the objectives ({Quote.List(ObjectiveNames)})");
        }

        Maximize = request.Like?.Columns.Maximize ?? Array.ConvertAll(Objectives, column => maximized.Contains(column));
        Limits = Array.ConvertAll(request.Where, ParseLimit);
        if (request.Objectives == null && request.Like == null && run == null && Objectives.Length > 0)
        {
            Terminal.Say($"{source}: every numeric column is taken as an objective: {Describe()}. Choose with --objectives and --maximize.");
        }
    }

    public string[] Names { get; }

    public int[] Objectives { get; }

    public bool[] Maximize { get; }

    public RowLimit[] Limits { get; }

    public IEnumerable<string> ObjectiveNames => Objectives.Select(column => Names[column]);

    public string Describe() => Quote.List(ObjectiveNames.Select((name, d) => $"{name} ({(Maximize[d] ? "max" : "min")})"));

    /// <summary>Letter case, spacing and the choice of blank, hyphen or underscore make no difference.</summary>
    private static string Loose(string name) =>
        string.Concat(name.Where(c => !char.IsWhiteSpace(c) && c is not ('_' or '-' or '\u200B'))).ToUpperInvariant();

    [GeneratedRegex(@"^(.+?)(<=|>=|==|<|>|=)([^<>=]+)$")]
    private static partial Regex LimitForm();

    private int[] Matching(FrontTable like, TableLayout layout, Summary? run)
    {
        int[] byName = [.. like.Columns.ObjectiveNames.Select(Named).Where(found => found.Length == 1).Select(found => found[0])];
        int[] own = run?.Objectives ?? [.. layout.NumericColumns];
        return byName.Length == like.Columns.Objectives.Length && (layout.Header != null || layout.Width == like.Columns.Names.Length) ? byName
            : own.Length == like.Columns.Objectives.Length ? own
            : throw new InvalidDataException($"{_source}: it needs the columns {Quote.List(like.Columns.ObjectiveNames)}, or exactly that many numeric ones, but has {own.Length}");
    }

    private int[] Named(string name)
    {
        int[] Where(Func<string, bool> matches) => [.. Enumerable.Range(0, Names.Length).Where(column => matches(Names[column]))];
        string loose = Loose(name);
        return Where(own => own == name.Trim()) is [_, ..] exact ? exact : Where(own => Loose(own) == loose);
    }

    private int[] FindAll(string list)
    {
        int[] columns = Named(list) is [int whole] ? [whole] : [.. (CellSplitter.Split(list, ',') ?? [list]).Select(Find)];
        return columns.Distinct().Count() == columns.Length ? columns : throw new ArgumentException($"{Quote.Of(list)} names a column twice");
    }

    private int Find(string name) => Named(name) switch
    {
        [int column] => column,
        [int first, int second, ..] => throw new InvalidDataException($"{_source}: columns {first + 1} and {second + 1} are both called {Quote.Of(name)}; choose one by its position"),
        _ when int.TryParse(name, out int position) => position >= 1 && position <= Names.Length ? position - 1
            : throw new ArgumentException($"{_source}: there is no column {position}; positions run from 1 to {Names.Length}"),
        _ => throw new ArgumentException($"{_source}: there is no column {Quote.Of(name)}; {Quote.Suggest(name, Names)}"),
    };

    private RowLimit ParseLimit(string text) => LimitForm().Match(text) is { Success: true, Groups: var parts } && Numbers.TryParse(parts[3].Value, out double bound) && !double.IsNaN(bound)
        ? new RowLimit(Find(parts[1].Value.Trim()), parts[2].Value, bound)
        : throw new ArgumentException($"--where takes a column, a relation and a number, such as 'cost <= 10', but got {Quote.Of(text)}");
}
