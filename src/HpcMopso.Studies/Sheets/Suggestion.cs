using HpcMopso.Engine.Earlier;
using HpcMopso.Studies.Runs;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Sheets;

/// <summary>
/// The next designs for a sheet of experiments, as lines that can be pasted under it. It keeps no state.
/// </summary>
internal sealed class Suggestion
{
    public const int MostDesigns = 1000;

    private readonly Problem _problem;
    private readonly bool _isNoisy;
    private readonly IListener _listener;
    private readonly string[] _outputs;
    private readonly List<StartPoint> _rows = [];
    private readonly NamedTable _sheet;
    private readonly ColumnMap _columns;

    /// <param name="source">The problem.</param>
    /// <param name="request">The sheet, or null if there is none yet.</param>
    /// <param name="listener">Hears how the sheet was read.</param>
    public Suggestion(ProblemSource source, TableRequest? request, IListener listener)
    {
        _problem = source.Problem;
        _isNoisy = source.IsNoisy;
        _listener = listener;
        _outputs = [.. source.File?.Quantities.Outputs.Select(output => output.Name) ?? []];
        _sheet = BlankSheet();
        if (request != null && source.Read(request, Purpose.Records) is ({ Columns: [_, ..] } sheet, var matched))
        {
            _sheet = sheet;
            _rows = matched.Starts;
            listener.Say(Account());
        }

        // The same columns under the problem's names, with one more for each variable that the sheet lacks.
        string[] variables = [.. _problem.Variables.Select(variable => variable.Name)];
        string[] renamed = ForeignRows.Applied(_sheet, _problem, listener: null).Columns[.._sheet.Columns.Length];
        var columns = _columns = new ColumnMap(
            _sheet with
            {
                Columns = renamed,
            },
            variables,
            CandidateReader.Headings(_problem)
        );
        string[] lacking = Array.FindAll(variables, name => !columns.Has(name));
        Header = [.. _sheet.Columns, .. lacking];
        Places = Array.ConvertAll(variables, name =>
            columns.Has(name) ? columns.IndexOf(name) : Array.LastIndexOf(Header, name)
        );
        if (lacking.Length > 0)
        {
            listener.Say(
                $"Add {Quote.List(lacking)} to the sheet's header, at its end, and fill it in for the old rows."
            );
        }
    }

    public string HeaderLine => Line(Header.Select(Csv.AsText));

    private string[] Header { get; }

    /// <summary>By variable, its column.</summary>
    private int[] Places { get; }

    /// <summary>There are fewer than were asked for if no more can be found.</summary>
    public string[] Lines(int count, ulong? seed)
    {
        var settings = new Settings
        {
            Preset = Preset.Surrogate,
            SwarmSize = count,
            Seed = seed,
            Noisy = _isNoisy,
        };
        using var optimizer = new Optimizer(_problem, settings, _rows);
        optimizer.Notices.ToList().ForEach(_listener.Say);
        int width = _problem.Variables.Count;
        long[] ids = new long[count];
        double[] x = new double[count * width];
        int found = optimizer.Ask(ids, x);
        if (found > 0 && optimizer.OriginOf(ids[0], x[..width]) == Origin.Baseline)
        {
            _listener.Say("The first design is the baseline, which the sheet does not have yet.");
        }

        int repeats = x.Chunk(width)
            .Take(found)
            .Where((point, i) => optimizer.OriginOf(ids[i], point) == Origin.Repeat)
            .Count();
        if (repeats > 0)
        {
            _listener.Say(
                $"{repeats} of these repeat a design of the sheet on purpose. Measure each again, in a new row."
            );
        }

        string why =
            optimizer.GetResult().Rejected > 0 ? "is in the sheet or breaks a cheap constraint" : "is in the sheet";
        _listener.Say(
            found == count
                ? $"Suggested {count}, with --seed {optimizer.Settings.Seed}."
                : $"Suggested {found} of {count}: every other design that was tried {why}."
        );
        return [.. x.Chunk(width).Take(found).Select(LineOf)];
    }

    private NamedTable BlankSheet()
    {
        string[] columns =
        [
            .. _problem.Variables.Select(variable => variable.Name),
            .. _problem.Properties.NamesBefore(_outputs),
        ];
        return new NamedTable("the sheet", [.. columns.Union(["status"])], []);
    }

    private string Account()
    {
        int failed = _rows.Count(row => row.Failure != null);
        int pending = _rows.Count(row => row is { IsPending: true, F: null });
        int partial = _rows.Count(row => row is { IsPending: true, F: not null });
        string delimiter = _sheet.Delimiter switch
        {
            ',' => "commas",
            ';' => "semicolons",
            '\t' => "tabs",
            '|' => "bars",
            _ => "blanks",
        };
        return $"Read {_rows.Count} rows of {_sheet.Name}: {_rows.Count - failed - pending - partial} done, "
            + $"{partial} partial, {pending} pending and {failed} failed. Cells are separated by {delimiter}, with "
            + $"decimal {(_sheet.HasDecimalComma ? "commas" : "points")}.";
    }

    private string LineOf(double[] x)
    {
        // Between blanks an empty cell would not be seen.
        string[] cells = [.. Header.Select(_ => _sheet.Delimiter == CellSplitter.Blanks ? "nan" : "")];
        foreach ((string cell, int place) in Csv.Point(_problem, x).Zip(Places).Concat(PropertiesOf(x)))
        {
            bool hasComma = _sheet.HasDecimalComma && Numbers.TryParse(cell, out _);
            cells[place] =
                cell == "" ? cells[place]
                : hasComma ? cell.Replace('.', ',')
                : cell;
        }

        return Line(cells);
    }

    /// <summary>The cells of the chosen candidates that the sheet has columns for.</summary>
    private IEnumerable<(string Cell, int Place)> PropertiesOf(double[] x) =>
        from chosen in _problem.Variables.Zip(x)
        where !double.IsNaN(chosen.Second)
        from property in chosen.First.Catalogue?.Columns ?? []
        from name in CandidateReader.NamesOf(_problem, chosen.First, property)
        where _columns.Has(name) && !_outputs.Contains(name)
        select (Csv.Extras([name], [property.At((int)chosen.Second, name)]).Single(), _columns.IndexOf(name));

    private string Line(IEnumerable<string> cells)
    {
        char delimiter = _sheet.Delimiter;
        string Quoted(string cell) =>
            cell.AsSpan().ContainsAny([delimiter, '"', '\r', '\n'])
                ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
                : cell;
        return string.Join(delimiter, cells.Select(Quoted));
    }
}
