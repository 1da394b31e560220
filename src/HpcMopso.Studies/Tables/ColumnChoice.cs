using HpcMopso.Engine.Earlier;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Tables;

/// <summary>Which columns are the objectives, their directions, and the limits on rows.</summary>
internal sealed class ColumnChoice
{
    private readonly string _source;

    public ColumnChoice(string source, TableRequest request, TableLayout layout, RunSummary? run, Dialect dialect)
    {
        _source = source;
        Names = run?.Columns
            ??
            [
                .. Enumerable.Range(0, layout.Width).Select(column => dialect.Names?[column] ?? NameOf(layout, column)),
            ];
        int[] own = request.HasNoObjectives ? [] : dialect.Objectives;
        if (request.Like is { } like)
        {
            Objectives = Matching(like, layout, own);
            Maximize = like.Columns.Maximize;
        }
        else
        {
            bool hasColumns = layout.Width > 0;
            Objectives = request.Objectives != null && hasColumns ? FindAll(request.Objectives) : own;
            int[] maximized =
                request.Maximize != null && hasColumns ? FindMaximized(request.Maximize) : dialect.Maximized;
            Maximize = Array.ConvertAll(Objectives, column => maximized.Contains(column));
        }

        Limits = Array.ConvertAll(request.Where, limit => RowLimit.Parse(limit, Find, layout.NumericColumns.Contains));
        if (request.Objectives == null && request.Like == null && dialect.Source != null && Objectives.Length > 0)
        {
            request.Listener.Say($"{source}: {dialect.Source} {Describe()}. Choose with --objectives and --maximize.");
        }
    }

    public string[] Names { get; }

    public int[] Objectives { get; }

    public bool[] Maximize { get; }

    public RowLimit[] Limits { get; }

    public IEnumerable<string> ObjectiveNames => Objectives.Select(column => Names[column]);

    public string Describe() =>
        Quote.List(ObjectiveNames.Select((name, d) => $"{name} ({(Maximize[d] ? "max" : "min")})"));

    /// <summary>The place among the objectives of a column that is given by name or position.</summary>
    public int ObjectiveCalled(string name)
    {
        int place = Array.IndexOf(Objectives, Find(name));
        return place >= 0
            ? place
            : throw new ArgumentException(
                $"{Quote.Of(name)} is not one of the objectives ({Quote.List(ObjectiveNames)})"
            );
    }

    private static string NameOf(TableLayout layout, int column) =>
        layout.Header?[column] is { Length: > 0 } name ? name : $"column {column + 1}";

    private int[] FindMaximized(string list)
    {
        int[] columns = FindAll(list);
        if (columns.Except(Objectives).ToArray() is [int stray, ..])
        {
            throw new ArgumentException(
                $"--maximize names '{Names[stray]}', which is not one of the objectives ({Quote.List(ObjectiveNames)})"
            );
        }

        return columns;
    }

    /// <summary>
    /// The columns with another table's names; or else this one's own objectives, if there are as many.
    /// </summary>
    private int[] Matching(FrontTable like, TableLayout layout, int[] own)
    {
        ColumnChoice wanted = like.Columns;
        int[] byName =
        [
            .. wanted.ObjectiveNames.Select(Named).Where(found => found.Length == 1).Select(found => found[0]),
        ];
        bool namesMeanTheSame = layout.Header != null || layout.Width == wanted.Names.Length;
        if (byName.Length == wanted.Objectives.Length && namesMeanTheSame)
        {
            return byName;
        }

        if (own.Length == wanted.Objectives.Length)
        {
            return own;
        }

        throw new InvalidDataException(
            $"{_source}: it needs the columns {Quote.List(wanted.ObjectiveNames)}, or exactly that many numeric "
                + $"ones, but has {own.Length}"
        );
    }

    private int[] Named(string name)
    {
        int[] Where(Func<string, bool> matches) =>
            [.. Enumerable.Range(0, Names.Length).Where(column => matches(Names[column]))];
        string loose = ColumnMap.Loose(name);
        return Where(own => own == name.Trim()) is [_, ..] exact ? exact : Where(own => ColumnMap.Loose(own) == loose);
    }

    private int[] FindAll(string list)
    {
        int[] columns = Named(list) is [int whole]
            ? [whole]
            : [.. (CellSplitter.Split(list, ',') ?? [list]).Select(Find)];
        return columns.Distinct().Count() == columns.Length
            ? columns
            : throw new ArgumentException($"{Quote.Of(list)} names a column twice");
    }

    private int Find(string name)
    {
        int[] found = Named(name);
        if (found.Length > 1)
        {
            throw new InvalidDataException(
                $"{_source}: columns {found[0] + 1} and {found[1] + 1} are both called {Quote.Of(name)}; choose "
                    + "one by its position"
            );
        }

        if (found.Length == 1)
        {
            return found[0];
        }

        if (!int.TryParse(name, out int position))
        {
            throw new ArgumentException(
                $"{_source}: there is no column {Quote.Of(name)}; {Quote.Suggest(name, Names)}"
            );
        }

        return position >= 1 && position <= Names.Length
            ? position - 1
            : throw new ArgumentException(
                $"{_source}: there is no column {position}; positions run from 1 to {Names.Length}"
            );
    }
}
