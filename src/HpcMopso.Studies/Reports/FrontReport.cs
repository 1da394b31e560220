using System.Text.Json;
using System.Text.Json.Nodes;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Reports;

/// <summary>The data behind report.html.</summary>
internal static class FrontReport
{
    private static readonly string[] s_scripts =
    [
        Charts.WebGl,
        "table.js",
        "scatter.js",
        "parallel.js",
        "designs.js",
        "problem.js",
        "whatif.js",
        "course.js",
        "live.js",
        "report.js",
    ];

    public static void Write(PageFront front, string path, bool isWatched = false)
    {
        StoredRun? stored = front.View?.Stored;
        RunFindings? findings = stored == null ? null : new RunFindings(stored);

        // The costliest parts are worked out while the rows are chosen and written.
        Task<ModelFindings?> model = Task.Run(() =>
            stored == null ? null : new ModelFindings(stored, findings!.Evaluations)
        );
        Task<JsonObject?> convergence = Task.Run(() => stored == null ? null : ProgressCurve.Of(stored));

        PointSet? points =
            front.Count == 0
                ? null
                : new PointSet(front.Values, front.Objectives.Length, front.Maximize) { IsFront = true };
        PickingScale? scale = points?.Scale();
        string[] names = Array.ConvertAll(front.Objectives, column => front.Columns[column]);
        var rows = new PageRows(
            front,
            stored?.History == null ? [] : findings!.Evaluations,
            scale?.Pick ?? -1,
            BaselineOf(stored)
        );
        JsonObject Facts() =>
            new()
            {
                ["name"] = front.Run?.Document["problem"]?.DeepClone() ?? Path.GetFileName(front.Name),
                ["rowsRead"] = front.RowsRead,
                ["frontSize"] = front.Count,
                ["totals"] = Json.Array(rows.Totals.Select(total => (double)total)),
                ["kinds"] = new string(Array.ConvertAll(rows.Rows, row => (char)('0' + row.Kind))),
                ["causes"] = ByRow(rows, row => row.Other?.Failure),
                ["folders"] = WorkFolders(front, rows, path),
                ["baseline"] = rows.Baseline,
                ["picked"] = rows.Chosen,
                ["scale"] =
                    scale == null ? null : Describe(scale, PickAccount.Of(points!, scale, names, weights: null)),
                ["objectives"] = Json.Array(front.Objectives.Select(column => (double)column)),
                ["run"] = front.Run?.Document.DeepClone(),
                ["hasHistory"] = stored?.History != null,
                ["failures"] = findings?.Failures(),
                ["limits"] = findings?.Limits(),
                ["watched"] = isWatched,
                ["written"] = Math.Round(SessionState.Now),
                ["convergence"] = convergence.GetAwaiter().GetResult(),
                ["drivers"] = model.GetAwaiter().GetResult()?.Drivers(),
                ["whatIf"] =
                    stored?.History == null
                        ? null
                        : model.Result!.WhatIf(DesignsOf(front, rows, findings!.Evaluations)),
            };

        void WriteData(Utf8JsonWriter json)
        {
            json.WriteStartObject();
            WriteColumns(json, front, rows);
            Json.WriteEntries(json, Facts());
            json.WriteEndObject();
        }

        Page.Write(path, "report.html", WriteData, s_scripts);
    }

    /// <summary>It is shown even where it is no design of the problem.</summary>
    private static Evaluation? BaselineOf(StoredRun? stored) =>
        stored
            ?.Result.Given.Concat(stored.History ?? [])
            .FirstOrDefault(record =>
                record is { Origin: Origin.Baseline, State: EvaluationState.Done or EvaluationState.Failed }
            );

    private static JsonObject Describe(PickingScale scale, PickAccount pick) =>
        new()
        {
            ["best"] = Json.Array(scale.Best),
            ["worst"] = Json.Array(scale.Worst),
            ["hasKnee"] = scale.HasKnee,
            ["warnings"] = Json.Array(pick.Warnings),
        };

    /// <summary>The picked design, the baseline, and then the front in order of its first objective.</summary>
    private static List<(int Row, double[] X)> DesignsOf(PageFront front, PageRows rows, Evaluation[] evaluations)
    {
        var byId = evaluations.ToDictionary(past => (double)past.Id, past => past.X);
        double IdAt(int row) => rows.Rows[row].Other?.Cells[0].Number ?? front.IdOf(rows.Rows[row].Member);
        IEnumerable<int> members = Enumerable
            .Range(0, rows.Rows.Length)
            .Where(row => rows.Rows[row].Other == null)
            .OrderBy(row => front.Values[rows.Rows[row].Member * front.Objectives.Length]);
        int[] wanted = [rows.Chosen, rows.Baseline, .. members];
        return
        [
            .. wanted
                .Distinct()
                .Where(row => row >= 0 && byId.ContainsKey(IdAt(row)))
                .Select(row => (row, byId[IdAt(row)])),
        ];
    }

    private static JsonObject ByRow(PageRows rows, Func<PageRow, string?> text)
    {
        var texts = new JsonObject();
        for (int row = 0; row < rows.Rows.Length; row++)
        {
            if (text(rows.Rows[row]) is { } value)
            {
                texts[$"{row}"] = value;
            }
        }

        return texts;
    }

    /// <summary>Relative to the page.</summary>
    private static JsonObject WorkFolders(PageFront front, PageRows rows, string page)
    {
        if (front.View is not { Stored.History: not null } view)
        {
            return [];
        }

        string home = Path.GetDirectoryName(Path.GetFullPath(page))!;
        string? Folder(PageRow row) =>
            view.Summary.WorkFolder(view.Files, $"{rows.CellAt(row, 0)}") is { } folder
                ? Path.GetRelativePath(home, folder)
                : null;
        return ByRow(rows, Folder);
    }

    /// <summary>Cells travel as text, so that an export gives back exactly what came in.</summary>
    private static void WriteColumns(Utf8JsonWriter json, PageFront front, PageRows rows)
    {
        byte[] scratch = new byte[Json.CellRoom];
        json.WriteStartArray("columns");
        for (int column = 0; column < front.Columns.Length; column++)
        {
            int objective = Array.IndexOf(front.Objectives, column);
            json.WriteStartObject();
            json.WriteString("name", front.Columns[column]);
            json.WriteString(
                "sense",
                objective < 0 ? null
                    : front.Maximize[objective] ? "max"
                    : "min"
            );
            json.WriteStartArray("cells");
            foreach (PageRow row in rows.Rows)
            {
                Json.WriteCell(json, rows.CellAt(row, column), scratch);
            }

            json.WriteEndArray();
            json.WriteEndObject();
            json.Flush();
        }

        json.WriteEndArray();
    }
}
