using HpcMopso.Engine;
using HpcMopso.Memory;

namespace HpcMopso.Storage.Version1;

/// <summary>
/// Reads the state in a checkpoint of version 1, where the run's and the search's are interleaved and have no lengths.
/// It knows only the sizes of the parts, and sorts them into the two sections of version 2.
/// </summary>
internal sealed class Version1Checkpoint(Stream source, RunState run)
{
    private const int Int = sizeof(int);
    private const int Word = sizeof(long);
    private readonly StateCodec _old = new(source, reading: true);
    private readonly long _axes = run.Space.Axes;
    private readonly long _objectives = run.Problem.Objectives.Count;
    private readonly long _constraints = run.Problem.Constraints.Count;
    private readonly bool _isDefault = run.Settings.Preset == Preset.Default;

    /// <summary>Fills the run, and returns the search's section.</summary>
    public MemoryStream Read()
    {
        var section = new MemoryStream();
        var searchSection = new MemoryStream();
        var state = new StateCodec(section, reading: false);
        var search = new StateCodec(searchSection, reading: false);

        long issued = _old.Read<long>();
        Copy(state, 2 * Word); // evaluations and failures
        CopyList(state, 1); // the first failure
        Copy(state, 3 * Word); // the counts of applied results
        run.Ledger.Best.Archive.Persist(_old);
        CopyLeastViolating(state);
        CopyList(state, (3 + _objectives) * Word); // milestones
        Copy(state, Word); // the next id
        Copy(search, Word); // the random stream
        if (run.Space.Discrete.Length > 0 || _axes == 0)
        {
            Copy(state, Word);
            CopyList(state, Word); // the points seen
        }

        CopySearch(search);
        state.Value(issued);
        int generations = state.Value(_old.Length(0, Word));
        for (int i = 0; i < generations; i++)
        {
            CopyGeneration(state, search);
        }

        // No history, as two empty lists; no verbatim points; no extra outputs.
        state.Items<int>([0, 0, 0, 0]);
        section.Position = 0;
        run.Persist(new StateCodec(section, reading: true));
        run.RequireConsistent();
        searchSection.Position = 0;
        return searchSection;
    }

    private void CopySearch(StateCodec search)
    {
        const int Seats = 32;
        const int Moves = 7;
        long size = run.SwarmSize;
        long lanes = _isDefault ? size : (size + 3) / 4 * 4;
        Copy(search, 3 * lanes * _axes * Word); // positions, velocities and personal bests
        Copy(search, 2 * size * (_objectives + 1) * Word); // the scores of the first and the last
        if (!_isDefault)
        {
            return;
        }

        Copy(search, Int + Word + Int + (Seats * (Int + Int + (_objectives * Word)))); // the panel
        CopyRing(search, 2 * Word); // winners
        Copy(search, 2 * Moves * Word); // credit and tries
        CopyRing(search, Word); // the kick's echoes
        CopyRing(search, 2 * Word); // the graft's values
        if (_constraints > 0)
        {
            CopyRing(search, (_axes + _constraints) * Word);
            CopyList(search, Int); // the repair's recent points and candidates
        }
    }

    private void CopyLeastViolating(StateCodec state)
    {
        OldGeneration old = ReadGeneration(size: 1);
        state.Array(old.Count == 1 ? new[] { old.FirstId } : []);
        state.Value(old.Count);
        if (old.Count == 1)
        {
            state.Items<byte>(old.Units);
            CopyResult(state, old, row: 0);
        }
    }

    private void CopyGeneration(StateCodec state, StateCodec search)
    {
        OldGeneration old = ReadGeneration(run.SwarmSize);
        state.Value(old.FirstId);
        state.Value(old.Count);
        state.Flag(false);
        state.Items(old.States.AsSpan(0, old.Count));
        state.Items(old.Units.AsSpan(0, (int)(old.Count * _axes * Word)));
        for (int row = 0; row < old.Count; row++)
        {
            if ((PointState)old.States[row] == PointState.Told)
            {
                CopyResult(state, old, row);
            }
        }

        if (_isDefault)
        {
            search.Items<byte>(old.Notes);
        }
    }

    private void CopyResult(StateCodec state, OldGeneration old, int row)
    {
        Span<byte> Row(byte[] table, long width) => table.AsSpan((int)(row * width * Word), (int)(width * Word));
        state.Items(Row(old.Objectives, _objectives));
        state.Items(Row(old.Constraints, _constraints));
        state.Items(Row(old.Violations, 1));
    }

    private OldGeneration ReadGeneration(int size) =>
        new(
            FirstId: _old.Read<long>(),
            Count: _old.Index(0, size + 1),
            States: Take(size),
            Notes: Take(size * (2 + _objectives + 1) * Word),
            Units: Take(size * _axes * Word),
            Objectives: Take(size * _objectives * Word),
            Constraints: Take(size * _constraints * Word),
            Violations: Take((long)size * Word)
        );

    private void CopyRing(StateCodec target, long bytesEach)
    {
        Copy(target, Int);
        CopyList(target, bytesEach);
    }

    private void CopyList(StateCodec target, long bytesEach)
    {
        int count = target.Value(_old.Length(0, bytesEach));
        Copy(target, count * bytesEach);
    }

    private void Copy(StateCodec target, long bytes) => target.Items<byte>(Take(bytes));

    private byte[] Take(long count)
    {
        StateCodec.Require(count <= source.Length - source.Position, "a length");
        byte[] bytes = new byte[count];
        source.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>Every table has a row for each particle, whatever the count.</summary>
    private sealed record OldGeneration(
        long FirstId,
        int Count,
        byte[] States,
        byte[] Notes,
        byte[] Units,
        byte[] Objectives,
        byte[] Constraints,
        byte[] Violations
    );
}
