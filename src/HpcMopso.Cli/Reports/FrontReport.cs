using System.Text.Json.Nodes;
using HpcMopso.Cli.Folders;
using HpcMopso.Cli.Tables;
using HpcMopso.Cli.Text;

namespace HpcMopso.Cli.Reports;

/// <summary>The data behind report.html.</summary>
internal static class FrontReport
{
    private const int CurvePoints = 24;
    private static readonly string[] s_scripts =
    [
        Page.WebGlCharts,
        "table.js",
        "scatter.js",
        "parallel.js",
        "designs.js",
        "problem.js",
        "course.js",
        "live.js",
        "report.js",
    ];

    public static void Write(FrontTable table, string path, bool isWatched = false)
    {
        ColumnChoice columns = table.Columns;
        StoredRun? stored = table.View?.Stored;
        Evaluation[] evaluations = [.. stored?.Evaluations() ?? []];
        PointSet? points = table.Rows.Length > 0 ? table.Points : null;
        PickingScale? scale = points?.Scale();
        var rows = new PageRows(table, stored?.History == null ? [] : evaluations, points?.PickKnee() ?? -1);
        RunFindings? findings = stored == null ? null : new RunFindings(stored.Result.Problem, evaluations);
        var data = new JsonObject
        {
            ["name"] = table.Run?.Document["problem"]?.DeepClone() ?? Path.GetFileName(table.Name),
            ["rowsRead"] = table.RowsRead,
            ["frontSize"] = table.Rows.Length,
            ["totals"] = Json.Array(rows.Totals.Select(total => (double)total)),
            ["kinds"] = string.Concat(rows.Rows.Select(row => (int)row.Kind)),
            ["causes"] = ByRow(rows, row => row.Failure),
            ["folders"] = WorkFolders(table, rows, path),
            ["picked"] = rows.Chosen,
            ["scale"] = scale == null ? null : Describe(scale),
            ["objectives"] = Json.Array(columns.Objectives.Select(column => (double)column)),
            ["columns"] = Json.Array(columns.Names.Select((_, column) => Column(columns, column, rows))),
            ["run"] = table.Run?.Document.DeepClone(),
            ["hasHistory"] = stored?.History != null,
            ["failures"] = findings?.Failures(),
            ["limits"] = findings?.Limits(),
            ["drivers"] = findings?.Drivers(),
            ["watched"] = isWatched,
            ["written"] = Math.Round(Sitting.Now),
            ["convergence"] = table.Run is { Feasible: true } && table.Rows.Length > 0 ? Convergence(table) : null,
        };
        Page.Write(path, "report.html", data, s_scripts);
    }

    private static JsonObject Describe(PickingScale scale) =>
        new()
        {
            ["best"] = Json.Array(scale.Best),
            ["worst"] = Json.Array(scale.Worst),
            ["hasKnee"] = scale.HasKnee,
        };

    private static JsonObject ByRow(PageRows rows, Func<PageRow, string?> text) =>
        new(
            from row in rows.Rows.Index()
            let value = text(row.Item)
            where value != null
            select KeyValuePair.Create($"{row.Index}", (JsonNode?)value)
        );

    /// <summary>Relative to the page.</summary>
    private static JsonObject WorkFolders(FrontTable table, PageRows rows, string page)
    {
        if (table.View is not { Stored.History: not null } view)
        {
            return [];
        }

        string home = Path.GetDirectoryName(Path.GetFullPath(page))!;
        return ByRow(rows, row =>
            view.Summary.WorkFolder(view.Files, row.Cells[0]) is { } folder ? Path.GetRelativePath(home, folder) : null
        );
    }

    private static JsonObject Column(ColumnChoice columns, int column, PageRows rows)
    {
        int objective = Array.IndexOf(columns.Objectives, column);
        string Sense() => columns.Maximize[objective] ? "max" : "min";
        return new JsonObject
        {
            ["name"] = columns.Names[column],
            ["sense"] = objective < 0 ? null : Sense(),
            ["cells"] = Json.Array(rows.Rows.Select(row => row.Cells[column])),
        };
    }

    /// <summary>
    /// The share of the final hypervolume that the final front's points found by each time cover. Above three
    /// objectives it is estimated.
    /// </summary>
    private static JsonObject Convergence(FrontTable table)
    {
        int m = table.Columns.Objectives.Length;
        double[] reference = table.DefaultReference();
        double[] ids = [.. table.Rows.Select(row => Numbers.TryParse(row[0], out double id) ? id : 0)];
        double end = ids.Max() + 1;
        double[] times =
        [
            .. Enumerable.Range(1, CurvePoints).Select(i => Math.Ceiling(end * i / CurvePoints)).Distinct(),
        ];
        double[] volumes = Array.ConvertAll(times, time =>
        {
            PointSet found = (
                table with
                {
                    Values = [.. table.Values.Where((_, cell) => ids[cell / m] < time)],
                }
            ).Points;
            return m <= 3 ? found.Hypervolume(reference) : found.EstimateHypervolume(reference, samples: 5000).Value;
        });
        return new JsonObject
        {
            ["evaluations"] = Json.Array(times),
            ["share"] = Json.Array(volumes.Select(volume => volume / volumes[^1])),
            ["reference"] = Json.Array(reference),
            ["estimated"] = m > 3,
        };
    }
}
