using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HpcMopso.Archives;
using HpcMopso.Engine.Ledger;
using HpcMopso.Memory;
using HpcMopso.Searches;
using HpcMopso.Simd;

namespace HpcMopso.Engine;

internal enum PointState : byte
{
    /// <summary>Not handed out yet.</summary>
    Planned,

    /// <summary>Handed out and waiting for its result.</summary>
    Outstanding,

    /// <summary>Was handed out, and will be again unless its result comes first.</summary>
    Released,

    /// <summary>Has its result, which waits for the rest of the generation.</summary>
    Told,

    /// <summary>The search has seen its result.</summary>
    Applied,
}

/// <summary>The points of one proposal, and their results. Row n has the id FirstId + n.</summary>
internal sealed class Generation(
    NativeHeap heap,
    int slot,
    int size,
    int axes,
    int objectives,
    int constraints,
    bool screened
)
{
    // Where a precheck drops rows: for each row that is left, the row of the proposal that it was.
    private readonly Rows<int> _proposedRows = new(heap);
    private readonly Rows<double> _objectives = new(heap, objectives);
    private readonly Rows<double> _constraints = new(heap, constraints);
    private readonly Rows<double> _violations = new(heap);

    public Proposal Proposal { get; } = new(heap, axes, slot, size);

    public long FirstId { get; private set; }

    public int Count { get; private set; }

    public long EndId => FirstId + Count;

    /// <summary>Rows with no result yet.</summary>
    public int Untold { get; private set; }

    /// <summary>Whether a file of format 2 says that its search has no notes on it.</summary>
    public bool WasForeign { get; private set; }

    public Rows<PointState> States { get; } = new(heap);

    public Observation this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            new(FirstId + row, Proposal[row], new Score(_objectives.Row(row), _violations[row]), _constraints.Row(row));
    }

    /// <summary>Makes it a number of planned rows. Points that it already has in them are kept.</summary>
    public void Reset(long firstId, int count)
    {
        FirstId = firstId;
        Count = count;
        Untold = count;
        Proposal.IsKnown = false;
        Proposal.Units.Resize(count);
        States.Filled(count, PointState.Planned);
        _objectives.Resize(count);
        _constraints.Resize(count);
        _violations.Resize(count);
        Renumber();
    }

    /// <summary>Makes each row known to the search under its present number.</summary>
    public void Renumber()
    {
        _proposedRows.Clear();
        while (screened && _proposedRows.Count < Count)
        {
            _proposedRows.Add(_proposedRows.Count);
        }
    }

    /// <summary>The row under which the search knows a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ProposedRow(int row) => screened ? _proposedRows[row] : row;

    /// <summary>Drops all but some of its planned rows, which are given in order.</summary>
    public void Keep(List<int> rows)
    {
        foreach ((int kept, int row) in rows.Index())
        {
            Proposal[row].CopyTo(Proposal[kept]);
        }

        Reset(FirstId, rows.Count);
        rows.CopyTo(_proposedRows.All);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int RowOf(long id) => (int)(id - FirstId);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Awaits(long id) =>
        (ulong)(id - FirstId) < (ulong)Count && States[RowOf(id)] is PointState.Outstanding or PointState.Released;

    /// <summary>Whether it has that many consecutive ids from one of its own, and all are outstanding.</summary>
    public bool AllOutstanding(long firstId, int count)
    {
        if (firstId + count > EndId)
        {
            return false;
        }

        Span<byte> states = MemoryMarshal.AsBytes(States.All.Slice(RowOf(firstId), count));
        return !states.ContainsAnyExcept((byte)PointState.Outstanding);
    }

    /// <summary>Takes a row's outputs, with the user's signs, and returns their total violation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Store(int row, Scorer scorer, ReadOnlySpan<double> f, ReadOnlySpan<double> g, string? cause)
    {
        double violation = scorer.Violation(f, g, cause, _objectives.Row(row));
        if (!g.IsEmpty)
        {
            g.CopyTo(_constraints.Row(row));
        }

        _violations[row] = violation;
        States[row] = PointState.Told;
        Untold--;
        return violation;
    }

    /// <summary>
    /// Takes the objectives of all its rows in one pass, if there are no constraints and none has failed.
    /// </summary>
    public bool TryStoreAll(Senses senses, ReadOnlySpan<double> f)
    {
        if (constraints > 0 || Values.AnyNaN(f))
        {
            return false;
        }

        senses.FlipAll(f, _objectives.All);
        _violations.All.Clear();
        States.All.Fill(PointState.Told);
        Untold = 0;
        return true;
    }

    /// <summary>Closes a row whose result is kept elsewhere.</summary>
    public void Drop(int row)
    {
        States[row] = PointState.Applied;
        Untold--;
    }

    public void Persist(StateCodec state)
    {
        long firstId = state.Value(FirstId);
        int count = state.Length(Count, 1 + ((long)axes * sizeof(double)));
        StateCodec.Require(count <= size, "the size of a generation");
        if (state.Reading)
        {
            Reset(firstId, count);
        }

        WasForeign = state.Flag(false);
        state.Items(States.All);
        state.Items(_proposedRows.All);
        StateCodec.Require(!_proposedRows.All.ContainsAnyExceptInRange(0, size - 1), "a point's row");
        state.Items(Proposal.Units.All);
        StateCodec.Require(Values.InUnitCube(Proposal.Units.All), "a pending point");
        Untold = 0;
        for (int row = 0; row < Count; row++)
        {
            StateCodec.Require(States[row] <= PointState.Applied, "a point's state");
            if (States[row] == PointState.Told)
            {
                PersistResult(state, row);
            }

            Untold += States[row] < PointState.Told ? 1 : 0;
        }
    }

    private void PersistResult(StateCodec state, int row)
    {
        state.Items(_objectives.Row(row));
        state.Items(_constraints.Row(row));
        _violations[row] = state.Value(_violations[row]);
        StateCodec.Require(this[row].Score.IsSound, "a pending result");
    }
}
