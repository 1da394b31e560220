using System.Runtime.CompilerServices;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Engine.Ledger;

/// <summary>
/// Every result that was on the front when it came, as its id and its minimised objectives. The front at any earlier
/// time follows from them.
/// </summary>
internal sealed class Arrivals(int objectives)
{
    private const int RowsInAChunk = 1024;
    private readonly int _width = 1 + objectives;

    // A row never changes once it is written, so copies can share the chunks.
    private List<double[]> _chunks = [];
    private double[] _last = [];
    private int _filled;

    /// <summary>Before this many evaluations only some are known, as in a run of release 0.2.0.</summary>
    public long WholeFrom { get; set; }

    public int Objectives => objectives;

    /// <summary>Each is an id, and then the objectives.</summary>
    public IEnumerable<ArraySegment<double>> Rows
    {
        get
        {
            foreach (double[] chunk in _chunks)
            {
                for (int start = 0; start < (chunk == _last ? _filled : chunk.Length); start += _width)
                {
                    yield return new ArraySegment<double>(chunk, start, _width);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(long id, ReadOnlySpan<double> minimized)
    {
        if (_filled == _last.Length)
        {
            AddChunk();
        }

        Span<double> row = _last.AsSpan(_filled, _width);
        row[0] = id;
        for (int d = 1; d < row.Length; d++)
        {
            row[d] = minimized[d - 1];
        }

        _filled += _width;
    }

    /// <summary>Later changes to either leave the other as it is.</summary>
    public Arrivals Copy()
    {
        double[] last = _last[.._filled];
        return new Arrivals(objectives)
        {
            WholeFrom = WholeFrom,
            _chunks = [.. _chunks.SkipLast(1), last],
            _last = last,
            _filled = _filled,
        };
    }

    public void RemoveAll(Func<long, bool> isWithdrawn)
    {
        ArraySegment<double>[] rows = [.. Rows];
        (_chunks, _last, _filled) = ([], [], 0);
        foreach (ArraySegment<double> row in rows.Where(row => !isWithdrawn((long)row[0])))
        {
            Add((long)row[0], row[1..]);
        }
    }

    public void Persist(StateCodec state)
    {
        WholeFrom = state.Value(WholeFrom);
        int count = _chunks.Sum(chunk => (chunk == _last ? _filled : chunk.Length) / _width);
        count = state.Length(count, _width * sizeof(double));
        if (state.Reading)
        {
            _last = new double[checked(count * _width)];
            (_chunks, _filled) = ([_last], _last.Length);
        }

        _chunks.ForEach(chunk => state.Items(chunk.AsSpan(0, chunk == _last ? _filled : chunk.Length)));
        StateCodec.Require(!state.Reading || (WholeFrom >= 0 && !Values.AnyNaN(_last)), "the front's past");
    }

    private void AddChunk()
    {
        _last = GC.AllocateUninitializedArray<double>(RowsInAChunk * _width);
        _chunks.Add(_last);
        _filled = 0;
    }
}
