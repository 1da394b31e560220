using System.Text.Json.Nodes;
using HpcMopso.Cli.Folders;
using HpcMopso.Cli.Tables;
using HpcMopso.Cli.Text;

namespace HpcMopso.Cli.Reports;

/// <summary>The data behind report.html.</summary>
internal static class FrontReport
{
    private const int MostRows = 250_000;
    private const int MostCells = 5_000_000;
    private const int CurvePoints = 24;

    public static void Write(FrontTable table, string path, bool isWatched = false)
    {
        ColumnChoice columns = table.Columns;
        int knee = table.Rows.Length > 0 ? table.Points.PickKnee() : -1;
        int room = Math.Clamp(MostCells / Math.Max(1, columns.Names.Length), 20, MostRows);
        int[] rows = RowsShown(table.Rows.Length, room, knee);
        var data = new JsonObject
        {
            ["name"] = table.Run?.Document["problem"]?.DeepClone() ?? Path.GetFileName(table.Name),
            ["rowsRead"] = table.RowsRead,
            ["frontSize"] = table.Rows.Length,
            ["rows"] = rows.Length,
            ["knee"] = Array.IndexOf(rows, knee),
            ["objectives"] = Json.Array(columns.Objectives.Select(column => (double)column)),
            ["columns"] = Json.Array(columns.Names.Select((_, column) => Column(table, column, rows))),
            ["run"] = table.Run?.Document.DeepClone(),
            ["watched"] = isWatched,
            ["written"] = Math.Round(Sitting.Now),
            ["folders"] = WorkFolders(table, rows, path),
            ["convergence"] = table.Run is { Feasible: true } && table.Rows.Length > 0 ? Convergence(table) : null,
        };
        Page.Write(path, "report.html", data, "selection.js", "charts.js", "live.js", "report.js");
    }

    /// <summary>By row of the page, and relative to it.</summary>
    private static JsonObject WorkFolders(FrontTable table, int[] rows, string page)
    {
        var folders = new JsonObject();
        bool mayHaveAny =
            Directory.Exists(new RunFiles(table.Name).Work)
            || table.Run?.Document["earlier_work_folders"] is JsonObject { Count: > 0 };
        foreach ((int shown, int row) in (mayHaveAny ? rows : []).Index())
        {
            if (table.WorkFolder(row) is { } folder)
            {
                folders[$"{shown}"] = Path.GetRelativePath(Path.GetDirectoryName(Path.GetFullPath(page))!, folder);
            }
        }

        return folders;
    }

    /// <summary>All of them; or as many as there is room for, evenly spaced, and the knee.</summary>
    private static int[] RowsShown(int count, int room, int knee)
    {
        if (count <= room)
        {
            return [.. Enumerable.Range(0, count)];
        }

        IEnumerable<int> spaced = Enumerable.Range(0, room).Select(i => (int)((long)i * count / room));
        return [.. spaced.Append(knee).Distinct().Order()];
    }

    /// <summary>Cells travel as text, so that an export gives back exactly what came in.</summary>
    private static JsonObject Column(FrontTable table, int column, int[] rows)
    {
        int objective = Array.IndexOf(table.Columns.Objectives, column);
        string Sense() => table.Columns.Maximize[objective] ? "max" : "min";
        return new JsonObject
        {
            ["name"] = table.Columns.Names[column],
            ["sense"] = objective < 0 ? null : Sense(),
            ["cells"] = Json.Array(
                rows.Select(row => table.Run == null ? table.Rows[row][column] : Csv.FromText(table.Rows[row][column]))
            ),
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
