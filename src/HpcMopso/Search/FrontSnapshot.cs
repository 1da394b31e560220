namespace HpcMopso;

/// <summary>
/// The front as it would be if the results that wait for their generation were applied now. The engine is left as it
/// is, so that looking at a run, or stopping it, changes nothing that follows.
/// </summary>
internal sealed class FrontSnapshot
{
    private readonly Engine _engine;
    private readonly List<(Generation Generation, int Row)> _extras = [];

    // A member's slot, or the complement of an index into the extras.
    private readonly int[] _sources;

    public FrontSnapshot(Engine engine)
    {
        _engine = engine;
        Repository archive = engine.Findings.Archive;
        using var heap = new NativeHeap();
        var newcomers = new LinkedArchive(heap, engine.Senses.Count);
        var tags = new Rows<int>(heap);
        bool[] evicted = new bool[archive.Slots];
        _extras.AddRange(engine.Live.SelectMany(g => Enumerable.Range(0, g.Count).Where(row => g.States[row] == TrialState.Told).Select(row => (g, row))));
        foreach ((int index, (Generation generation, int row)) in _extras.Index())
        {
            Score score = generation.Score(row);
            if (score.Feasible && !archive.Archive.Covers(score.Objectives) && newcomers.Add(score.Objectives, ~index))
            {
                tags.Clear();
                archive.Archive.Find<Above>(score.Objectives, tags);
                foreach (int slot in tags.All)
                {
                    evicted[slot] = true;
                }
            }
        }

        newcomers.CopyTo(tags.Filled(newcomers.Count).All, default);
        for (int slot = 0; slot < archive.Slots; slot++)
        {
            if (archive.PositionOf(slot) < archive.Count && !evicted[slot])
            {
                tags.Add(slot);
            }
        }

        Feasible = tags.Count > 0;
        _sources = Feasible ? tags.All.ToArray() : NearestMiss();
        Ids = Array.ConvertAll(_sources, source => source >= 0 ? archive.Id(source) : _extras[~source].Generation.FirstId + _extras[~source].Row);
        new RadixSort(heap).Sort(Ids, _sources);
    }

    public bool Feasible { get; }

    public long[] Ids { get; }

    public void Copy(int index, Span<double> x, Span<double> f, Span<double> g)
    {
        Repository archive = _engine.Findings.Archive;
        int slot = _sources[index];
        (Generation? generation, int row) = slot >= 0 ? default : _extras[~slot];
        _engine.Planner.Decode(Ids[index], generation == null ? archive.Unit(slot) : generation.Unit(row), x);
        _engine.Senses.Flip(generation == null ? archive.Objectives(slot) : generation.Objectives(row), f);
        (generation == null ? archive.Constraints(slot) : generation.Constraints(row)).CopyTo(g);
    }

    private int[] NearestMiss()
    {
        if (_engine.Findings.NearestMiss is { Count: 1 } applied)
        {
            _extras.Insert(0, (applied, 0));
        }

        double Violation(int index) => _extras[index].Generation.Violations[_extras[index].Row];
        return [.. Enumerable.Range(0, _extras.Count).Where(i => Violation(i) != Score.FailedViolation).OrderBy(Violation).Take(1).Select(i => ~i)];
    }
}
