using System.Text.Json.Nodes;
using HpcMopso.Studies.Findings;
using HpcMopso.Studies.Formulas;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Reports;

/// <summary>The recorded curves of as many rows as there is room for. Equal curves are held once.</summary>
internal sealed class PageCurves
{
    private const int MostValues = 24_000;
    private const int MostPoints = 200;
    private const int MostForEachRow = 24;
    private readonly Dictionary<string, int> _places = [];
    private readonly JsonArray _pool = [];
    private int _values;
    private bool _isThinned;

    /// <summary>Null if there are none.</summary>
    /// <param name="rows">The page's, with its fronts first.</param>
    /// <param name="first">Those that matter most.</param>
    public JsonObject? ToJson(PageRow[] rows, IEnumerable<int> first)
    {
        var byRow = new JsonObject();
        foreach (
            int row in first
                .Where(row => row >= 0)
                .Concat(Scattered(rows))
                .Distinct()
                .TakeWhile(_ => _values < MostValues)
        )
        {
            Extra[] curves =
            [
                .. (rows[row].Record?.Extras ?? []).Where(extra => Curves.IsRecord(extra.Name)).Take(MostForEachRow),
            ];
            if (curves is [_, ..])
            {
                byRow[$"{row}"] = new JsonObject(
                    curves.Select(curve =>
                        KeyValuePair.Create(curve.Name[..^Curves.Suffix.Length], (JsonNode?)PlaceOf(curve.Text ?? ""))
                    )
                );
            }
        }

        return byRow.Count == 0
            ? null
            : new JsonObject
            {
                ["rows"] = byRow,
                ["pool"] = _pool,
                ["thinned"] = _isThinned,
            };
    }

    /// <summary>By kind, and within each in an order of which every beginning is spread evenly.</summary>
    private static IEnumerable<int> Scattered(PageRow[] rows)
    {
        const double GoldenShare = 0.6180339887;
        return Enumerable
            .Range(0, rows.Length)
            .Where(row => rows[row].Record?.Extras is [_, ..])
            .OrderBy(row => (rows[row].Kind, row * GoldenShare % 1));
    }

    private int PlaceOf(string text)
    {
        if (_places.TryGetValue(text, out int known))
        {
            return known;
        }

        double[] points = Curves.Parse(text) ?? [];
        int[] kept = [.. Sample.Evenly(points.Length, MostPoints).Union(points is [] ? [] : [points.Length - 1])];
        _pool.Add((JsonNode)Json.Array(kept.Select(place => Numbers.Rounded(points[place], "g6"))));
        _isThinned |= kept.Length < points.Length;
        _values += kept.Length;
        return _places[text] = _pool.Count - 1;
    }
}
