using System.Text.Json.Nodes;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Reports;

/// <summary>
/// The share of the final hypervolume that the final front's points found by each time cover. Above three objectives it
/// is estimated.
/// </summary>
internal static class Convergence
{
    private const int CurvePoints = 24;

    public static JsonObject Of(PageFront front)
    {
        (double[] ids, PointSet points) = InOrderOfIds(front);
        double end = ids[^1] + 1;
        double[] times =
        [
            .. Enumerable.Range(1, CurvePoints).Select(i => Math.Ceiling(end * i / CurvePoints)).Distinct(),
        ];

        // No id is a half, so the search ends between those before a time and the rest.
        int[] found = Array.ConvertAll(times, time => Math.Max(0, ~Array.BinarySearch(ids, time - 0.5)));
        double[] reference = ReferencePoint.Beyond(front.Values, front.Maximize);
        double[] volumes = points.HypervolumeGrowth(reference, found);
        return new JsonObject
        {
            ["evaluations"] = Json.Array(times),
            ["share"] = Json.Array(volumes.Select(volume => volume / volumes[^1])),
            ["reference"] = Json.Array(reference),
            ["estimated"] = points.Objectives > 3,
        };
    }

    /// <summary>They are in that order already, unless someone has sorted front.csv.</summary>
    private static (double[] Ids, PointSet Points) InOrderOfIds(PageFront front)
    {
        int m = front.Objectives.Length;
        int[] rows = [.. Enumerable.Range(0, front.Count)];
        double[] ids = Array.ConvertAll(rows, row => Math.Floor(front.IdOf(row)));
        if (rows.All(row => row == 0 || ids[row - 1] <= ids[row]))
        {
            return (ids, new PointSet(front.Values, m, front.Maximize));
        }

        Array.Sort(ids, rows);
        double[] values = [.. rows.SelectMany(row => front.Values[(row * m)..((row + 1) * m)])];
        return (ids, new PointSet(values, m, front.Maximize));
    }
}
