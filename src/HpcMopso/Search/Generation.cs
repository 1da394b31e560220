using System.Runtime.CompilerServices;

namespace HpcMopso;

internal enum TrialState : byte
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

/// <summary>How the default search made a point.</summary>
/// <param name="Move">The move.</param>
/// <param name="Axis">The variable that a kick changed.</param>
/// <param name="Length">The length of the step, in the unit cube.</param>
internal readonly record struct Memo(MoveKind Move, int Axis, double Length)
{
    public const int NoAxis = -1;
}

/// <summary>The points that the swarm proposed in one step, and their results. Row n is particle n's, with the id FirstId + n.</summary>
internal sealed class Generation(NativeHeap heap, int size, int axes, int objectives, int constraints)
{
    private readonly Rows<double> _units = new Rows<double>(heap, axes).Filled(size);
    private readonly Rows<double> _objectives = new Rows<double>(heap, objectives).Filled(size);
    private readonly Rows<double> _constraints = new Rows<double>(heap, constraints).Filled(size);

    public long FirstId { get; private set; }

    public int Count { get; private set; }

    /// <summary>Rows with no result yet.</summary>
    public int Untold { get; set; }

    public Rows<TrialState> States { get; } = new Rows<TrialState>(heap).Filled(size);

    public Rows<double> Violations { get; } = new Rows<double>(heap).Filled(size);

    public Rows<Memo> Memos { get; } = new Rows<Memo>(heap).Filled(size);

    /// <summary>The scores of the leaders that the default search made the points from.</summary>
    public Scores Parents { get; } = new(heap, size, objectives);

    public void Reset(long firstId, int count)
    {
        (FirstId, Count, Untold) = (firstId, count, count);
        States.All.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Awaits(long id) => (ulong)(id - FirstId) < (ulong)Count && States[(int)(id - FirstId)] is TrialState.Outstanding or TrialState.Released;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Unit(int row) => _units.Row(row);

    /// <summary>With maximised objectives negated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Objectives(int row) => _objectives.Row(row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Constraints(int row) => _constraints.Row(row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Score Score(int row) => new(Objectives(row), Violations[row]);

    /// <summary>Makes this a generation of one row, a copy of another's.</summary>
    public void Keep(Generation other, int row)
    {
        Reset(other.FirstId + row, 1);
        other.Unit(row).CopyTo(Unit(0));
        other.Objectives(row).CopyTo(Objectives(0));
        other.Constraints(row).CopyTo(Constraints(0));
        Violations[0] = other.Violations[row];
    }

    public void Persist(StateCodec state)
    {
        FirstId = state.Value(FirstId);
        Count = state.Index(Count, size + 1);
        state.Items(States.All);
        state.Items(Memos.All);
        Parents.Persist(state);
        state.Items(_units.All);
        state.Items(_objectives.All);
        state.Items(_constraints.All);
        state.Items(Violations.All);
        StateCodec.Require(Values.InUnitCube(_units.All) && Values.Within(Violations.All, 0, double.PositiveInfinity), "a pending point");
        Untold = 0;
        for (int row = 0; row < Count; row++)
        {
            bool told = States[row] >= TrialState.Told;
            StateCodec.Require(States[row] <= TrialState.Applied && !(told && Score(row).Feasible && Values.AnyNaN(Objectives(row))), "a pending result");
            StateCodec.Require(Memos[row] is { Move: >= MoveKind.Start and <= MoveKind.Repair, Axis: >= Memo.NoAxis, Length: >= 0 and < 1e9 } && Memos[row].Axis < Math.Max(1, axes), "a move");
            Untold += told ? 0 : 1;
        }
    }
}
