using System.Text.Json;
using System.Text.Json.Nodes;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Reports;

/// <summary>The data behind report.html, for one front or several.</summary>
internal sealed class FrontReport
{
    private static readonly string[] s_scripts =
    [
        .. "columns rows scale state address view palette limits menus projection scatter gestures parallel".Split(' '),
        .. "values card table export curves whatif problem drivers failures course runs live report".Split(' '),
    ];

    private readonly PageFront[] _fronts;
    private readonly RunSections? _sections;
    private readonly JointFront _joint;
    private readonly PageRows[] _held;
    private readonly PageRow[] _rows;
    private readonly int _picked;
    private readonly int _baseline;

    private FrontReport(PageFront[] fronts)
    {
        _fronts = fronts;
        _sections = fronts is [{ View: { Stored: { } stored } view }] ? new RunSections(stored, view.Files) : null;
        _joint = new JointFront(fronts);
        _held = [.. fronts.Select((_, source) => new PageRows(fronts, source, _joint.PickedIn(source)))];
        _rows = [.. _held.SelectMany(own => own.Rows)];
        _picked = Array.FindIndex(_rows, row => row.Member >= 0 && row.Member == _joint.PickedIn(row.Source));
        _baseline = Array.FindIndex(_rows, row => row.Record?.Origin == Origin.Baseline);
    }

    /// <param name="fronts">With the same objectives, in one order.</param>
    /// <param name="path">The page.</param>
    /// <param name="rewrittenWithin">The seconds within which a watcher will replace it, if one will.</param>
    public static void Write(PageFront[] fronts, string path, double? rewrittenWithin = null)
    {
        var report = new FrontReport(fronts);
        void WriteData(Utf8JsonWriter json)
        {
            json.WriteStartObject();
            PageColumns columns = report.Columns();
            columns.Write(json, report._rows);
            Json.WriteEntries(json, report.Facts(columns, path));
            Json.WriteEntries(json, report._sections?.ToJson(report.Designs()) ?? []);
            Json.WriteEntries(json, new() { ["written"] = SessionState.Now, ["rewrittenWithin"] = rewrittenWithin });
            json.WriteEndObject();
        }

        Page.Write(path, "report.html", WriteData, Array.ConvertAll(s_scripts, name => $"{name}.js"));
    }

    /// <summary>What a front is, as a sentence.</summary>
    private static string AccountOf(PageFront front)
    {
        string limits = string.Join(" and ", front.Where.Select(Quote.Of));
        if (front.Run is not { } run)
        {
            string rows = $"{Prose.Count(front.Count, "non-dominated row")} of {front.RowsRead}";
            return front.Where is [] ? $"{rows}." : $"{rows} that meet {limits}.";
        }

        string message = run.Message.EndsWith('.') ? run.Message : $"{run.Message}.";
        string?[] conditions =
        [
            front.Where is [] ? null : $"meet {limits}",
            front.HasOwnObjectives ? null : $"are non-dominated in {Quote.List(front.ObjectiveNames)}",
        ];
        string narrowing = string.Join(" and ", conditions.OfType<string>());
        return narrowing == "" ? message : $"{message} This page has the {front.Count} of them that {narrowing}.";
    }

    private PageColumns Columns()
    {
        Dictionary<long, string> causeOf = [];
        foreach (FailureCause cause in _sections?.Causes.Select(own => own.Cause) ?? [])
        {
            Array.ForEach(cause.Failures, past => causeOf[past.Id] = $"as in {cause.Failures[0].Id}");
        }

        var columns = new PageColumns(_fronts);
        bool compares = _fronts.Length > 1;
        columns.Add("run", _rows, row => compares ? _fronts[row.Source].Name : null);
        columns.Add("best of all", _rows, row => !compares ? null
            : _joint.Holds(row) ? "yes"
            : "no");
        columns.Add("origin", _rows, row => row.Record == null ? null : Names.Of(row.Record.Origin), usual: "search");
        columns.Add("cause", _rows, row =>
            row.Kind == RowKind.Failed ? causeOf.GetValueOrDefault(row.Record!.Id) : null
        );
        columns.Add("message", _rows, row => row.Message);
        return columns;
    }

    private JsonObject Facts(PageColumns columns, string path)
    {
        JsonNode Describe(PageFront front, int source) =>
            new JsonObject
            {
                ["name"] = front.Name,
                ["title"] = front.Run?.Document["problem"]?.DeepClone() ?? Path.GetFileName(front.Name),
                ["account"] = AccountOf(front),
                ["where"] = Json.Array(front.Where),
                ["rows"] = _held[source].Rows.Length,
                ["frontSize"] = front.Count,
                ["run"] = front.Run?.Document.DeepClone(),
                ["hasHistory"] = front.View?.Stored?.History != null,
                ["outage"] = front.Outage,
            };
        double TotalOf(RowKind kind) => _held.Sum(own => own.Totals[(int)kind]);
        return new JsonObject
        {
            ["sources"] = Json.Array(_fronts.Select(Describe)),
            ["standings"] = _joint.Standings(),
            ["objectives"] = Json.Array(columns.Objectives),
            ["totals"] = Json.Array(Enum.GetValues<RowKind>().Select(TotalOf)),
            ["kinds"] = new string(Array.ConvertAll(_rows, row => (char)('0' + row.Kind))),
            ["folders"] = WorkFolders(path),
            ["curves"] = new PageCurves().ToJson(_rows, [_picked, _baseline]),
            ["baseline"] = _baseline,
            ["picked"] = _picked,
            ["scale"] = _joint.DescribeScale(),
        };
    }

    /// <summary>The picked design, the baseline, and then the front in order of its first objective.</summary>
    private List<(int Row, double[] X)> Designs()
    {
        IEnumerable<int> members = Enumerable
            .Range(0, _rows.Length)
            .Where(row => _rows[row] is { Member: >= 0, Record: not null })
            .OrderBy(row => _rows[row].Record!.F[0]);
        int[] wanted = [_picked, _baseline, .. members];
        return
        [
            .. wanted
                .Distinct()
                .Where(row => row >= 0 && _rows[row].Record is { IsOutcome: true })
                .Select(row => (row, _rows[row].Record!.X)),
        ];
    }

    /// <summary>By row, and relative to the page.</summary>
    private JsonObject WorkFolders(string page)
    {
        string home = Path.GetDirectoryName(Path.GetFullPath(page))!;
        var folders = new JsonObject();
        foreach ((int place, PageRow row) in _rows.Index().Where(own => own.Item.Record != null))
        {
            RunView view = _fronts[row.Source].View!;
            if (view.Summary.WorkFolder(view.Files, $"{row.Record!.Id}") is { } folder)
            {
                folders[$"{place}"] = Path.GetRelativePath(home, folder).Replace(Path.DirectorySeparatorChar, '/');
            }
        }

        return folders;
    }
}
