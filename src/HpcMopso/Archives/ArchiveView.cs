using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Archives;

/// <summary>
/// What a search may see of a run's archive. Each member has a slot, under which its id, point and outputs are kept.
/// Slots, and the order in which members are listed, depend only on the history of admissions, so a draw by either
/// gives the same member under any block layout.
/// </summary>
internal abstract class ArchiveView(NativeHeap heap, int axes, int objectives, int constraints)
{
    private protected readonly LinkedArchive _front = new(heap, objectives);
    private protected readonly Rows<long> _ids = new(heap);
    private protected readonly Rows<double> _units = new(heap, axes);
    private protected readonly Rows<double> _objectives = new(heap, objectives);
    private protected readonly Rows<double> _constraints = new(heap, constraints);

    // A permutation of the slots and its inverse. The first Count are members; the rest are free.
    private protected readonly Rows<int> _slots = new(heap);
    private protected readonly Rows<int> _positions = new(heap);

    // For each objective, the slot of a member that is best in it.
    private protected readonly Rows<int> _best = new Rows<int>(heap).Filled(objectives);

    public int Count => _front.Count;

    /// <summary>One more than the highest slot ever used.</summary>
    public int Slots => _slots.Count;

    /// <summary>The members' slots, by position.</summary>
    public ReadOnlySpan<int> Members => _slots.All[..Count];

    public Observation this[int slot] => new(Id(slot), Unit(slot), new Score(Objectives(slot), 0), Constraints(slot));

    public bool IsMember(int slot) => _positions[slot] < Count;

    /// <summary>Whether the point with this id is still a member, in this slot.</summary>
    public bool Holds(int slot, long id) => slot >= 0 && IsMember(slot) && _ids[slot] == id;

    public int RandomSlot(RandomStream random) => _slots[random.Below(Count)];

    /// <summary>A member that is best in one objective.</summary>
    public int BestSlot(int objective) => _best[objective];

    public long Id(int slot) => _ids[slot];

    public ReadOnlySpan<double> Unit(int slot) => _units.Row(slot);

    public ReadOnlySpan<double> Objectives(int slot) => _objectives.Row(slot);

    public ReadOnlySpan<double> Constraints(int slot) => _constraints.Row(slot);

    /// <summary>Starts to load a member's objectives, and the start of its point, into the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe void Prefetch(int slot)
    {
        const int ValuesInALine = 8;
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(_objectives.Address(slot));
            double* unit = _units.Address(slot);
            Sse.Prefetch0(unit);
            Sse.Prefetch0(unit + ValuesInALine);
            Sse.Prefetch0(unit + Math.Min(_units.Width - 1, 3 * ValuesInALine - 1));
        }
    }

    /// <inheritdoc cref="LinkedArchive.Covers"/>
    public bool Covers(ReadOnlySpan<double> f) => _front.Covers(f);

    /// <inheritdoc cref="LinkedArchive.Find"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Find<TSide>(ReadOnlySpan<double> f, Rows<int> slots, int limit = int.MaxValue)
        where TSide : struct, ISide => _front.Find<TSide>(f, slots, limit);
}
