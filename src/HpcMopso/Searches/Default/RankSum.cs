using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default;

/// <summary>
/// The results of an evolution strategy's generation. They are ordered by their violation, and then by a weighted sum
/// of their ranks in the objectives.
/// </summary>
internal sealed class RankSum(NativeHeap heap, int objectives)
{
    // So heavy that the violation comes first, and so light that the order of arrival only breaks ties.
    private const double ViolationWeight = 1e7;
    private const double ArrivalWeight = 1e-4;

    // For each objective and then the violation: its weight, and its column of values.
    private readonly double[] _aim = new double[objectives + 1];
    private readonly Rows<double>[] _columns =
    [
        .. Enumerable.Range(0, objectives + 1).Select(_ => new Rows<double>(heap)),
    ];
    private readonly Rows<long> _serials = new(heap);
    private readonly Rows<double> _sums = new(heap);
    private readonly Rows<double> _weights = new(heap);
    private bool _ignoresConstraints;

    public int Count => _serials.Count;

    public long Serial(int index) => _serials[index];

    /// <summary>Draws the weights of the objectives.</summary>
    public void Aim(RandomStream random, bool ignoresConstraints)
    {
        _ignoresConstraints = ignoresConstraints;
        for (int d = 0; d < objectives; d++)
        {
            _aim[d] = PortableMath.Exp(random.Signed());
        }

        _aim[^1] = ViolationWeight;
    }

    public void Add(long serial, in Score score)
    {
        bool hasValues = score.Violation <= Score.MostViolation && !Values.AnyNaN(score.Objectives);
        for (int d = 0; d < objectives; d++)
        {
            _columns[d].Add(hasValues ? score.Objectives[d] : double.PositiveInfinity);
        }

        _columns[^1].Add(_ignoresConstraints && hasValues ? 0 : score.Violation);
        _serials.Add(serial);
    }

    public void Clear()
    {
        _serials.Clear();
        Array.ForEach(_columns, column => column.Clear());
    }

    /// <summary>A weight for each result. Those of the better half sum to 1, and those of the rest to −1.</summary>
    /// <param name="parents">The number of parents that the better half amounts to.</param>
    public ReadOnlySpan<double> Weigh(out double parents)
    {
        ReadOnlySpan<double> sums = Sums();
        Span<double> weights = _weights.Filled(Count).All;
        (double better, double worse, double squares) = (0, 0, 0);
        for (int i = 0; i < Count; i++)
        {
            weights[i] = PortableMath.Log((Count + 1) / (2.0 * (1 + Values.CountBelow(sums, sums[i]))));
            double positive = double.MaxNative(0, weights[i]);
            better += positive;
            worse += positive - weights[i];
            squares += positive * positive;
        }

        foreach (ref double weight in weights)
        {
            weight /= weight >= 0 ? better : worse;
        }

        parents = better * better / squares;
        return weights;
    }

    public void Persist(StateCodec state)
    {
        _ignoresConstraints = state.Flag(_ignoresConstraints);
        state.Items(_aim.AsSpan());
        _serials.Persist(state);
        Array.ForEach(_columns, column => column.Persist(state));
        bool areWhole = Array.TrueForAll(_columns, column => column.Count == Count);
        StateCodec.Require(areWhole && Values.Within(_aim, 0, ViolationWeight), "a strategy's results");
    }

    private ReadOnlySpan<double> Sums()
    {
        Span<double> sums = _sums.Filled(Count).All;
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] = ArrivalWeight * i;
            for (int d = 0; d < _columns.Length; d++)
            {
                sums[i] += _aim[d] * Values.CountBelow(_columns[d].All, _columns[d][i]);
            }
        }

        return sums;
    }
}
