using System.Text.Json.Nodes;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Reports;

/// <summary>The best designs of all of a page's fronts together, and how each front measures up to them.</summary>
internal sealed class JointFront
{
    private const int Steps = 50;

    // Each step measures a volume, which is costly for a large front.
    private const int LargeFront = 5000;
    private const int StepsOfALargeFront = 20;
    private readonly PageFront[] _fronts;
    private readonly bool[] _maximize;

    // Of the rows of all the fronts, one after another: where each front starts, and which no other row dominates.
    private readonly int[] _starts;
    private readonly bool[]? _isUnbeaten;
    private readonly PointSet? _points;

    /// <param name="fronts">With the same objectives, in one order.</param>
    public JointFront(PageFront[] fronts)
    {
        (_fronts, _maximize) = (fronts, fronts[0].Maximize);
        int m = Math.Max(1, _maximize.Length);

        // The one row of a run that found nothing feasible only counts if there is no other.
        bool Counts(PageFront front) => front.Run is not { Feasible: false } || fronts is [_];
        double[][] values = Array.ConvertAll(fronts, front => Counts(front) ? front.Values : []);
        _starts =
        [
            .. Enumerable.Range(0, fronts.Length + 1).Select(end => values.Take(end).Sum(own => own.Length / m)),
        ];
        if (_starts[^1] == 0)
        {
            return;
        }

        double[] all = values is [var only] ? only : [.. values.SelectMany(own => own)];
        _points = new PointSet(all, m, _maximize) { IsFront = fronts is [_] };
        _isUnbeaten = fronts is [_] ? null : Unbeaten(_points);
        Scale = _points.Scale();
    }

    /// <summary>Null if there is no design.</summary>
    public PickingScale? Scale { get; }

    private (double[] Best, double[] Worst) Ranges =>
        (_points!.Senses.Flipped(Scale!.Best), _points.Senses.Flipped(Scale.Worst));

    /// <summary>The member of a front that is picked from all, or −1.</summary>
    public int PickedIn(int source) =>
        Scale?.Pick is { } row && row >= _starts[source] && row < _starts[source + 1] ? row - _starts[source] : -1;

    /// <summary>Whether a row is on its own front, and no other front has a better one.</summary>
    public bool Holds(PageRow row) =>
        row.Kind == RowKind.Front && (_isUnbeaten?[_starts[row.Source] + row.Member] ?? true);

    public JsonObject? DescribeScale() =>
        Scale == null
            ? null
            : new JsonObject
            {
                ["best"] = Json.Array(Scale.Best),
                ["worst"] = Json.Array(Scale.Worst),
                ["hasKnee"] = Scale.HasKnee,
                ["warnings"] = Json.Array(
                    PickAccount.Of(_points!, Scale, _fronts[0].ObjectiveNames, weights: null).Warnings
                ),
            };

    /// <summary>For each front, its designs that stand, and its share of the joint hypervolume over time.</summary>
    public JsonArray? Standings()
    {
        if (_isUnbeaten == null)
        {
            return null;
        }

        (double[] best, double[] worst) = Ranges;
        int m = best.Length;
        double whole = Convergence.VolumeOf(_points!.Minimized, best, worst);
        JsonNode Standing(PageFront front, int source)
        {
            Range own = _starts[source].._starts[source + 1];
            double volume = Convergence.VolumeOf(
                _points.Minimized[(own.Start.Value * m)..(own.End.Value * m)],
                best,
                worst
            );
            return new JsonObject
            {
                ["unbeaten"] = _isUnbeaten.AsSpan(own).Count(true),
                ["share"] = Json.Number(Math.Min(1, volume / whole)),
                ["progress"] = ProgressOf(front, whole),
            };
        }

        return Json.Array(_fronts.Select(Standing));
    }

    /// <summary>Numbers of evaluations, from none to all.</summary>
    public static long[] TimesUpTo(Result run)
    {
        int steps = run.Count > LargeFront ? StepsOfALargeFront : Steps;
        long At(int step) => (long)Math.Ceiling((double)run.Evaluations * step / steps);
        return [.. Enumerable.Range(0, steps + 1).Select(At).Distinct()];
    }

    /// <summary>A design that two runs share stands for both.</summary>
    private static bool[] Unbeaten(PointSet points)
    {
        bool[] isKept = points.NonDominated();
        double[][] rows = [.. points.Minimized.Chunk(points.Objectives)];
        ILookup<double, double[]> kept = rows.Where((_, row) => isKept[row]).ToLookup(row => row[0]);
        return [.. rows.Select((own, row) => isKept[row] || kept[own[0]].Any(other => other.SequenceEqual(own)))];
    }

    /// <summary>Null unless the page shows the whole front of a run.</summary>
    private JsonObject? ProgressOf(PageFront front, double whole)
    {
        if (front is not { HasOwnObjectives: true, Where: [], View.Stored: { Convergence: { } convergence } stored })
        {
            return null;
        }

        double[] InOwnOrder(double[] values) =>
            Array.ConvertAll(front.Run!.Objectives, column => values[Array.IndexOf(front.Objectives, column)]);
        long[] times = TimesUpTo(stored.Result);
        double[] volumes = convergence.Volumes(times, InOwnOrder(Ranges.Best), InOwnOrder(Ranges.Worst));
        return new JsonObject
        {
            ["evaluations"] = Json.Array(times.Select(time => (double)time)),
            ["share"] = Json.Array(volumes.Select(volume => Math.Min(1, volume / whole))),
        };
    }
}
