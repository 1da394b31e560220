using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Strategy;

/// <summary>
/// Orders a generation by a weighted sum of each point's ranks in the objectives. Ranked among members of the archive
/// too, a front of any shape is flat, so the sum says how far a point is ahead of it or behind. Infeasible points come
/// last.
/// </summary>
/// <param name="run">The run.</param>
/// <param name="members">How many members of its archive join the ranking.</param>
internal sealed class RankSum(SearchContext run, int members)
{
    private readonly int _objectives = run.Objectives;

    // Each row is the objectives and then the violation.
    private readonly Rows<double> _scores = new(run.Heap, run.Objectives + 1);
    private readonly Rows<double> _column = new(run.Heap);
    private readonly Rows<int> _slots = new(run.Heap);
    private readonly Rows<double> _sums = new(run.Heap);
    private readonly Rows<int> _order = new(run.Heap);

    public double[] Weights { get; } = [.. Enumerable.Repeat(1.0, run.Objectives)];

    public int Count => _scores.Count;

    public void Add(in Score score)
    {
        _scores.Resize(Count + 1);
        Span<double> row = _scores.Row(Count - 1);
        score.Objectives.CopyTo(row);
        row[^1] = score.Violation;
    }

    public void Clear() => _scores.Clear();

    /// <summary>The rows, from the best. Of equal ones the earlier is first.</summary>
    public ReadOnlySpan<int> Order()
    {
        _slots.Clear();
        for (int i = 0; i < Math.Min(members, run.Archive.Count); i++)
        {
            _slots.Add(run.Archive.Count <= members ? run.Archive.Members[i] : run.Archive.RandomSlot(run.Random));
        }

        _sums.Filled(Count);
        for (int d = 0; d < _objectives; d++)
        {
            AddRanks(d);
        }

        _order.Resize(Count);
        for (int row = 0; row < Count; row++)
        {
            int place = row;
            for (; place > 0 && IsBetter(row, _order[place - 1]); place--)
            {
                _order[place] = _order[place - 1];
            }

            _order[place] = row;
        }

        return _order.All;
    }

    public void Persist(StateCodec state)
    {
        state.Items(Weights.AsSpan());
        _scores.Persist(state);
    }

    private double ViolationOf(int row) => _scores.Row(row)[^1];

    private bool IsBetter(int row, int other) =>
        ViolationOf(row) == 0 && ViolationOf(other) == 0
            ? _sums[row] < _sums[other]
            : ViolationOf(row) < ViolationOf(other);

    private void AddRanks(int objective)
    {
        _column.Clear();
        foreach (int slot in _slots.All)
        {
            _column.Add(run.Archive.Objectives(slot)[objective]);
        }

        for (int row = 0; row < Count; row++)
        {
            if (ViolationOf(row) == 0)
            {
                _column.Add(_scores.Row(row)[objective]);
            }
        }

        for (int row = 0; row < Count; row++)
        {
            _sums[row] += Weights[objective] * Values.CountBelow(_column.All, _scores.Row(row)[objective]);
        }
    }
}
