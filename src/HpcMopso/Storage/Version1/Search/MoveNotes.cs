using HpcMopso.Memory;
using HpcMopso.Swarms;

namespace HpcMopso.Storage.Version1.Search;

/// <summary>How a point was made.</summary>
/// <param name="Move">The move's place in the search's list.</param>
/// <param name="Axis">The axis that a kick changed.</param>
/// <param name="Length">The length of the step, in the unit cube.</param>
internal readonly record struct MoveNote(int Move, int Axis, double Length)
{
    public const int NoAxis = -1;

    /// <summary>No move made the point.</summary>
    public static MoveNote Placed => new(-1, NoAxis, 0);
}

/// <summary>What the default search must remember about one proposal until its results come.</summary>
internal sealed class MoveNotes(NativeHeap heap, int size, int objectives)
{
    public Rows<MoveNote> Moves { get; } = new Rows<MoveNote>(heap).Filled(size);

    /// <summary>The scores of the leaders that the points were made from.</summary>
    public Scores Leaders { get; } = new(heap, size, objectives);

    /// <summary>Forgets a row that has had its result, so that a checkpoint holds nothing stale.</summary>
    public void Clear(int row)
    {
        Moves[row] = default;
        Leaders.Clear(row);
    }

    public void Persist(StateCodec state, int moves, int axes)
    {
        state.Items(Moves.All);
        Leaders.Persist(state);
        foreach (MoveNote note in Moves.All)
        {
            StateCodec.Require(note.Move >= MoveNote.Placed.Move && note.Move < moves, "a move");
            StateCodec.Require(note.Axis >= MoveNote.NoAxis && note.Axis < Math.Max(1, axes), "a move's axis");
            StateCodec.Require(note.Length is >= 0 and < 1e9, "a move's length");
        }
    }
}
