using HpcMopso.Simd;

namespace HpcMopso.Engine.Ledger;

/// <summary>
/// Results that are nothing but numbers, packed side by side. Objects for them would cost more than a cheap run itself,
/// and are only made if someone reads them.
/// </summary>
internal sealed class PlainResults(Problem problem)
{
    // A row is the id's bits, the duration, the origin, the point, the objectives and the constraint values.
    private const int PointAt = 3;

    /// <summary>The collector does not move an array of this many numbers.</summary>
    private const int ChunkLength = 1 << 14;

    private readonly int _objectivesAt = PointAt + problem.Variables.Count;
    private readonly int _constraintsAt = PointAt + problem.Variables.Count + problem.Objectives.Count;
    private readonly int _width =
        PointAt + problem.Variables.Count + problem.Objectives.Count + problem.Constraints.Count;
    private readonly List<double[]> _chunks = [];
    private Memory<double> _room;

    public int Count { get; private set; }

    /// <summary>Adds one of some results.</summary>
    public void Add(in Reports reports, int index, ReadOnlySpan<double> unit, RunLedger ledger)
    {
        if (_room.IsEmpty)
        {
            _chunks.Add(GC.AllocateUninitializedArray<double>(((ChunkLength / _width) + 1) * _width));
            _room = _chunks[^1];
        }

        Span<double> row = _room.Span[.._width];
        _room = _room[_width..];
        Count++;
        int m = _constraintsAt - _objectivesAt;
        int j = _width - _constraintsAt;
        row[0] = BitConverter.Int64BitsToDouble(reports.Ids[index]);
        row[1] = reports.SecondsOf(index);
        ShortRow.Copy(reports.F.Slice(index * m, m), row[_objectivesAt..]);
        ShortRow.Copy(reports.G.Slice(index * j, j), row[_constraintsAt..]);
        Span<double> x = row[PointAt.._objectivesAt];
        ledger.Decoder.Decode(reports.Ids[index], unit, x);
        row[2] = (int)ledger.OriginOf(reports.Ids[index], x);
    }

    /// <summary>Those that it has now. They can be read at any time, by any thread.</summary>
    public IEnumerable<Evaluation> Snapshot() => _chunks.ToArray().SelectMany(RecordsIn).Take(Count);

    public void Clear()
    {
        _chunks.Clear();
        _room = default;
        Count = 0;
    }

    private IEnumerable<Evaluation> RecordsIn(double[] chunk)
    {
        for (int at = 0; at < chunk.Length; at += _width)
        {
            yield return new Evaluation(
                Id: BitConverter.DoubleToInt64Bits(chunk[at]),
                X: chunk[(at + PointAt)..(at + _objectivesAt)],
                F: chunk[(at + _objectivesAt)..(at + _constraintsAt)],
                G: chunk[(at + _constraintsAt)..(at + _width)],
                Seconds: chunk[at + 1],
                Failure: null
            )
            {
                Origin = (Origin)chunk[at + 2],
            };
        }
    }
}
