using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Engine;

/// <summary>
/// The front as it would be if the results that wait for their generation were applied now. The run is left as it is,
/// so that looking at it, or stopping it, changes nothing that follows.
/// </summary>
internal sealed class FrontSnapshot : IFrontRows
{
    private const int LeastViolating = int.MinValue;
    private readonly RunState _run;
    private readonly (Generation Generation, int Row)[] _waiting;

    // A member's slot, the complement of an index into the waiting results, or LeastViolating.
    private readonly int[] _sources;

    public FrontSnapshot(RunState run)
    {
        _run = run;
        _waiting = [.. run.Pending.Where(state => state == PointState.Told)];
        using var heap = new NativeHeap();
        _sources = FeasibleSources(heap);
        Feasible = _sources.Length > 0;
        if (!Feasible)
        {
            _sources = LeastViolatingSource();
        }

        Ids = Array.ConvertAll(_sources, source => Observe(source).Id);
        new RadixSort(heap).Sort(Ids, _sources);
    }

    public bool Feasible { get; }

    public long[] Ids { get; }

    public void CopyTo(Span<double> x, Span<double> f, Span<double> g)
    {
        const int Ahead = 8;
        EliteArchive archive = _run.Ledger.Best.Archive;
        int k = _run.Ledger.Decoder.Width;
        int m = _run.Ledger.Scorer.Senses.Count;
        int j = _run.Problem.Constraints.Count;
        for (int row = 0; row < _sources.Length; row++)
        {
            if (row + Ahead < _sources.Length && _sources[row + Ahead] >= 0)
            {
                archive.Prefetch(_sources[row + Ahead]);
            }

            Observation point = Observe(_sources[row]);
            _run.Ledger.Decoder.Decode(Ids[row], point.Unit, x.Slice(row * k, k));
            _run.Ledger.Scorer.Senses.Flip(point.Score.Objectives, f.Slice(row * m, m));
            ShortRow.Copy(point.Constraints, g.Slice(row * j, j));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Observation Observe(int source) =>
        source switch
        {
            >= 0 => _run.Ledger.Best.Archive[source],
            LeastViolating => _run.Ledger.Best.LeastViolating[0],
            _ => _waiting[~source].Generation[_waiting[~source].Row],
        };

    private int[] FeasibleSources(NativeHeap heap)
    {
        EliteArchive archive = _run.Ledger.Best.Archive;
        var newcomers = new LinkedArchive(heap, _run.Ledger.Scorer.Senses.Count);
        var sources = new Rows<int>(heap);
        bool[] evicted = new bool[archive.Slots];
        for (int index = 0; index < _waiting.Length; index++)
        {
            Score score = Observe(~index).Score;
            if (!score.Feasible || archive.Covers(score.Objectives))
            {
                continue;
            }

            newcomers.Add(score.Objectives, ~index);
            sources.Clear();
            archive.Find<Above>(score.Objectives, sources);
            foreach (int slot in sources.All)
            {
                evicted[slot] = true;
            }
        }

        newcomers.CopyTo(sources.Filled(newcomers.Count).All, default);
        for (int slot = 0; slot < archive.Slots; slot++)
        {
            if (archive.IsMember(slot) && !evicted[slot])
            {
                sources.Add(slot);
            }
        }

        return sources.All.ToArray();
    }

    private int[] LeastViolatingSource()
    {
        IEnumerable<int> applied = _run.Ledger.Best.HasInfeasible ? [LeastViolating] : [];
        IEnumerable<int> waiting = Enumerable.Range(0, _waiting.Length).Select(index => ~index);
        IEnumerable<int> usable = applied.Concat(waiting).Where(source => !Observe(source).Score.Failed);
        return [.. usable.OrderBy(source => Observe(source).Score.Violation).Take(1)];
    }
}
