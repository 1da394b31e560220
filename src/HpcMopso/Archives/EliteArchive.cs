using System.Runtime.CompilerServices;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Archives;

/// <summary>What an evaluation did to the archive.</summary>
/// <param name="Slot">The new member's slot, or −1 if the point was not admitted.</param>
/// <param name="Evicted">How many members it removed.</param>
/// <param name="Extends">Whether it is the best so far in some objective.</param>
internal readonly record struct Admission(int Slot, int Evicted, bool Extends)
{
    public static Admission Refused => new(-1, 0, false);

    public bool Admitted => Slot >= 0;
}

/// <summary>A run's archive, with the means to change it.</summary>
internal sealed class EliteArchive(NativeHeap heap, int axes, int objectives, int constraints)
    : ArchiveView(heap, axes, objectives, constraints)
{
    private readonly Rows<int> _evicted = new(heap);

    /// <summary>
    /// Offers a feasible result. Most are turned away by one member, or by the guards, without a search.
    /// </summary>
    /// <param name="result">The result.</param>
    /// <param name="rival">Any slot. It saves time if its member dominates the result, or the reverse.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Admission Offer(in Observation result, int rival)
    {
        // Rivals and guards are not saved, so the number of slots must not depend on them.
        KeepSlotFree();
        ReadOnlySpan<double> f = result.Score.Objectives;
        bool hasRival = (uint)rival < (uint)Slots;
        if ((hasRival && Dominance.Weakly(Objectives(rival), f) && IsMember(rival)) || _front.QuicklyCovers(f))
        {
            return Admission.Refused;
        }

        bool beatsRival = hasRival && Dominance.Weakly(f, Objectives(rival)) && IsMember(rival);
        return Offer(result.Id, result.Unit, f, result.Constraints, mayBeCovered: !beatsRival);
    }

    public Admission Offer(
        long id,
        ReadOnlySpan<double> unit,
        ReadOnlySpan<double> f,
        ReadOnlySpan<double> g,
        bool mayBeCovered = true
    )
    {
        KeepSlotFree();
        int countBefore = Count;
        int slot = _slots[countBefore];
        if (!_front.Add(f, slot, _evicted, mayBeCovered))
        {
            return Admission.Refused;
        }

        _ids[slot] = id;
        Values.Copy(unit, _units.Row(slot));
        ShortRow.Copy(f, _objectives.Row(slot));
        ShortRow.Copy(g, _constraints.Row(slot));
        Release(_evicted.All, countBefore);

        // A best member can only have been evicted by a point that is as good.
        bool first = countBefore == 0;
        bool extends = first;
        for (int d = 0; d < f.Length; d++)
        {
            double best = Objectives(_best[d])[d];
            extends |= f[d] < best;
            if (first || f[d] < best || (f[d] == best && !IsMember(_best[d])))
            {
                _best[d] = slot;
            }
        }

        return new Admission(slot, _evicted.Count, extends);
    }

    /// <summary>Takes a member out. What it hid is the caller's to offer again.</summary>
    public void Remove(int slot)
    {
        _front.Remove(Objectives(slot));
        Release([slot], last: Count);
        for (int d = 0; d < _best.Count; d++)
        {
            _best[d] = _best[d] == slot ? FindBest(d) : _best[d];
        }
    }

    public void Persist(StateCodec state)
    {
        int count = state.Value(Count);
        _slots.Persist(state);
        _ids.Persist(state);
        _units.Persist(state);
        _objectives.Persist(state);
        _constraints.Persist(state);
        state.Items(_best.All);
        if (state.Reading)
        {
            Rebuild(count);
        }
    }

    private int FindBest(int objective)
    {
        int best = Count == 0 ? 0 : Members[0];
        foreach (int slot in Members)
        {
            best = Objectives(slot)[objective] < Objectives(best)[objective] ? slot : best;
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void KeepSlotFree()
    {
        if (Count == Slots)
        {
            AddSlot();
        }
    }

    private void AddSlot()
    {
        int slot = Slots;
        _ids.Resize(slot + 1);
        _units.Resize(slot + 1);
        _objectives.Resize(slot + 1);
        _constraints.Resize(slot + 1);
        _positions.Resize(slot + 1);
        _slots.Add(slot);
        _positions[slot] = slot;
        _ids[slot] = 0;
        _units.Row(slot).Clear();
        _objectives.Row(slot).Clear();
        _constraints.Row(slot).Clear();
    }

    /// <summary>
    /// Swaps evicted members behind the last one, highest position first so that the blocks' order does not show.
    /// </summary>
    private void Release(Span<int> evicted, int last)
    {
        foreach (ref int item in evicted)
        {
            item = _positions[item];
        }

        if (evicted.Length > 1)
        {
            evicted.Sort();
        }

        for (int i = evicted.Length - 1; i >= 0; i--, last--)
        {
            int position = evicted[i];
            (_slots[position], _slots[last]) = (_slots[last], _slots[position]);
            _positions[_slots[position]] = position;
            _positions[_slots[last]] = last;
        }
    }

    private void Rebuild(int count)
    {
        int[] lengths = [_ids.Count, _units.Count, _objectives.Count, _constraints.Count];
        StateCodec.Require(
            lengths.All(length => length == Slots) && count >= 0 && count <= Slots,
            "the archive's size"
        );
        _positions.Filled(Slots, -1);
        for (int position = 0; position < Slots; position++)
        {
            int slot = _slots[position];
            StateCodec.Require((uint)slot < (uint)Slots && _positions[slot] < 0, "a slot");
            StateCodec.Require(Values.InUnitCube(Unit(slot)), "a member's point");
            _positions[slot] = position;
            if (position < count)
            {
                StateCodec.Require(!Values.AnyNaN(Objectives(slot)), "a member's objectives");
                _front.Add(Objectives(slot), slot);
            }
        }

        StateCodec.Require(Count == count, "the archive");
        foreach (int slot in _best.All)
        {
            bool isMember = (uint)slot < (uint)Slots && IsMember(slot);
            StateCodec.Require(count == 0 ? slot == 0 : isMember, "a best member");
        }
    }
}
