using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Problems;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default;

/// <summary>
/// For each branch a niche: its best few points, whether or not they are on the front. They lead some moves, so that a
/// branch which began poorly can catch up. Points are only compared.
/// </summary>
internal sealed class Niches : IObservations
{
    private const int Size = 6;

    /// <summary>Later branches have none.</summary>
    private const int MostNiches = 1024;

    // The weights of the latest result in a niche's use, and of its own latest in its promise.
    private const double UseRate = 0.01;
    private const double PromiseRate = 0.05;

    /// <summary>A niche that has had this share of the recent results needs no help to get more.</summary>
    private const double AmpleUse = 0.1;
    private const double LeastPromise = 0.03;

    /// <summary>Added to what fades, which would otherwise become a slow denormal number.</summary>
    private const double Trace = 1e-30;

    private readonly SearchSpace _space;
    private readonly Branches _branches;
    private readonly RandomStream _random;
    private readonly ObservationTable _points;

    // By niche: the rows of its points, and then spare ones or −1.
    private readonly Rows<int> _rows;
    private readonly int[] _counts;

    // By niche: its share of the recent results, and the share of its own that beat one of its points.
    private readonly double[] _use;
    private readonly double[] _promise;

    // The running total of the weights by which one is drawn.
    private readonly double[] _bounds;

    public Niches(SearchContext run)
    {
        (_space, _branches, _random) = (run.Space, run.Space.Branches!, run.Random);
        int niches = Math.Min(_branches.Count, MostNiches);
        _points = new ObservationTable(run.Heap, _space.Axes, run.Objectives, run.Problem.Constraints.Count);
        _rows = new Rows<int>(run.Heap, Size).Filled(niches, -1);
        (_counts, _use, _bounds) = (new int[niches], new double[niches], new double[niches]);
        _promise = [.. Enumerable.Repeat(1.0, niches)];
    }

    public int Count => _points.Count;

    public Observation this[int row] => _points[row];

    public ReadOnlySpan<int> RowsOf(int branch) => branch < _counts.Length ? _rows.Row(branch)[.._counts[branch]] : [];

    public void Offer(in Observation result)
    {
        for (int niche = 0; niche < _use.Length; niche++)
        {
            _use[niche] = (_use[niche] * (1 - UseRate)) + Trace;
        }

        foreach (int branch in _branches.TakenBy(result.Unit))
        {
            if (branch < _counts.Length)
            {
                bool hasAdvanced = !result.Score.Failed && Keep(branch, result);
                _use[branch] = Math.Min(1, _use[branch] + UseRate);
                _promise[branch] += PromiseRate * ((hasAdvanced ? 1 : Trace) - _promise[branch]);
            }
        }
    }

    /// <summary>
    /// Prepares <see cref="AnyLeader"/>, and returns the share of the points that the niches ask for. One asks for more
    /// the less it has had, and the more it still advances.
    /// </summary>
    public double Weigh()
    {
        double total = 0;
        for (int niche = 0; niche < _counts.Length; niche++)
        {
            double need = (LeastPromise + _promise[niche]) * Math.Max(1e-9, 1 - (_use[niche] / AmpleUse));
            _bounds[niche] = total += _counts[niche] == 0 ? 0 : need;
        }

        return total;
    }

    /// <summary>A row. There must be one.</summary>
    public int AnyLeader() => _random.Any(RowsOf(Draw()));

    /// <summary>A branch with points, likely one that has had few results for the variables that it has.</summary>
    public int AnyNeglected()
    {
        double total = 0;
        for (int niche = 0; niche < _counts.Length; niche++)
        {
            double neglect = (_branches.Widths[niche] + 0.3) / (_use[niche] + (UseRate / 10));
            _bounds[niche] = total += _counts[niche] == 0 ? 0 : neglect * neglect;
        }

        return Draw();
    }

    public void Persist(StateCodec state)
    {
        _points.Persist(state);
        state.Items(_rows.All);
        state.Items(_counts.AsSpan());
        state.Items(_use.AsSpan());
        state.Items(_promise.AsSpan());
        bool IsWhole(int count, int niche) => count is >= 0 and <= Size && !RowsOf(niche).Contains(-1);
        bool areRows =
            _counts.Select(IsWhole).All(isWhole => isWhole) && !_rows.All.ContainsAnyExceptInRange(-1, Count - 1);
        bool areUsed = Count == 0 || _counts.Sum() > 0;
        StateCodec.Require(
            areRows && areUsed && Values.InUnitCube([.. _use, .. _promise]),
            "the best points of a branch"
        );
    }

    private int Draw() => Values.CountBelow(_bounds, _bounds[^1] * (1 - _random.Uniform()));

    /// <summary>
    /// Says whether it beat one of the points. In a full niche it otherwise takes the place of the nearest.
    /// </summary>
    private bool Keep(int niche, in Observation result)
    {
        Span<int> rows = _rows.Row(niche);
        ref int count = ref _counts[niche];
        int before = count;
        foreach (int row in rows[..count])
        {
            if (_points[row].Score.IsAsGoodAs(result.Score))
            {
                return false;
            }
        }

        for (int place = count - 1; place >= 0; place--)
        {
            if (result.Score.Dominates(_points[rows[place]].Score))
            {
                count--;
                (rows[place], rows[count]) = (rows[count], rows[place]);
            }
        }

        bool hasAdvanced = count < before;
        ref int free = ref rows[count < Size ? count++ : Nearest(rows, result.Unit)];
        if (free < 0)
        {
            free = Count;
            _points.Add(result);
        }
        else
        {
            _points[free] = result;
        }

        return hasAdvanced;
    }

    private int Nearest(ReadOnlySpan<int> rows, ReadOnlySpan<double> x)
    {
        (int nearest, double least) = (0, double.PositiveInfinity);
        for (int place = 0; place < rows.Length; place++)
        {
            double distance = _space.SquaredDistance(x, _points[rows[place]].Unit);
            (nearest, least) = distance < least ? (place, distance) : (nearest, least);
        }

        return nearest;
    }
}
