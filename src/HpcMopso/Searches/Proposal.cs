using System.Runtime.CompilerServices;
using HpcMopso.Memory;

namespace HpcMopso.Searches;

/// <summary>A generation's points in the unit cube, for a search to fill.</summary>
internal sealed class Proposal(NativeHeap heap, int axes, int slot, int mostRows)
{
    public const int NoRival = -1;

    /// <summary>A small number that no other pending proposal has, under which a search can keep notes.</summary>
    public int Slot => slot;

    public Rows<double> Units { get; } = new(heap, axes);

    /// <summary>
    /// Whether its rows had their results before the search saw them. Such a proposal is never pending.
    /// </summary>
    public bool IsKnown { get; set; }

    public int Count => Units.Count;

    /// <summary>
    /// For each row, the slot of a member that is likely to dominate it, such as the one that it was made from. Only a
    /// hint that saves a query, so it is checked, and not saved.
    /// </summary>
    public Rows<int> Rivals { get; } = new Rows<int>(heap).Filled(mostRows, NoRival);

    public Span<double> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Units.Row(row);
    }

    /// <summary>A small number that no other pending point has.</summary>
    public int NoteIndex(int row) => (slot * mostRows) + row;
}
