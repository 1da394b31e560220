namespace HpcMopso;

/// <summary>What an evaluation did to the archive.</summary>
/// <param name="Slot">The new member's slot, or −1 if the point was not admitted.</param>
/// <param name="Evicted">How many members it removed.</param>
/// <param name="Extends">Whether it is the best so far in some objective.</param>
internal readonly record struct Admission(int Slot, int Evicted, bool Extends)
{
    public static Admission Refused => new(-1, 0, false);

    public bool Admitted => Slot >= 0;
}

/// <summary>
/// The search's archive: the linked archive, with each member's id, decision vector and constraint values kept apart by
/// slot. Slots, and the order in which members are listed, depend only on the history of admissions, so a draw by either gives
/// the same member under any block layout.
/// </summary>
internal sealed class Repository(NativeHeap heap, int variables, int objectives, int constraints)
{
    private readonly Rows<long> _ids = new(heap);
    private readonly Rows<double> _units = new(heap, variables), _objectives = new(heap, objectives), _constraints = new(heap, constraints);

    // A permutation of the slots and its inverse. The first Count are members; the rest are free.
    private readonly Rows<int> _slots = new(heap), _positions = new(heap), _evicted = new(heap);
    private readonly Rows<int> _best = new Rows<int>(heap).Filled(objectives);

    public LinkedArchive Archive { get; } = new(heap, objectives);

    public int Count => Archive.Count;

    /// <summary>One more than the highest slot ever used.</summary>
    public int Slots => _slots.Count;

    /// <summary>The members' slots, by position.</summary>
    public ReadOnlySpan<int> Members => _slots.All[..Count];

    public int SlotAt(int position) => _slots[position];

    public int PositionOf(int slot) => _positions[slot];

    public int RandomSlot(RandomStream random) => _slots[random.Below(Count)];

    /// <summary>A member that is best in one objective.</summary>
    public int BestSlot(int objective) => _best[objective];

    public long Id(int slot) => _ids[slot];

    /// <summary>Whether the point with this id is still a member, in this slot.</summary>
    public bool Holds(int slot, long id) => slot >= 0 && _positions[slot] < Count && _ids[slot] == id;

    public ReadOnlySpan<double> Unit(int slot) => _units.Row(slot);

    public ReadOnlySpan<double> Objectives(int slot) => _objectives.Row(slot);

    public ReadOnlySpan<double> Constraints(int slot) => _constraints.Row(slot);

    public Admission Offer(long id, ReadOnlySpan<double> unit, ReadOnlySpan<double> f, ReadOnlySpan<double> g)
    {
        int count = Count;
        if (count == Slots)
        {
            AddSlot();
        }

        int slot = _slots[count];
        if (!Archive.Add(f, slot, _evicted))
        {
            return Admission.Refused;
        }

        _ids[slot] = id;
        unit.CopyTo(_units.Row(slot));
        ShortRow.Copy(f, _objectives.Row(slot));
        ShortRow.Copy(g, _constraints.Row(slot));
        Release(_evicted.All, count);

        bool extends = count == 0;
        for (int d = 0; d < f.Length; d++)
        {
            double best = Objectives(_best[d])[d];
            extends |= f[d] < best;
            if (f[d] < best || count == 0 || _positions[_best[d]] >= Count)
            {
                _best[d] = slot;
            }
        }

        return new Admission(slot, _evicted.Count, extends);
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

    /// <summary>Swaps evicted members behind the last one, highest position first so that the archive's order does not show.</summary>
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
        bool sameLength = _ids.Count == Slots && _units.Count == Slots && _objectives.Count == Slots && _constraints.Count == Slots;
        StateCodec.Require(sameLength && count >= 0 && count <= Slots, "the archive's size");
        _positions.Filled(Slots, -1);
        for (int position = 0; position < Slots; position++)
        {
            int slot = _slots[position];
            StateCodec.Require((uint)slot < (uint)Slots && _positions[slot] < 0 && Values.InUnitCube(Unit(slot)), "a slot");
            _positions[slot] = position;
            StateCodec.Require(position >= count || (!Values.AnyNaN(Objectives(slot)) && Archive.Add(Objectives(slot), slot)), "a member");
        }

        StateCodec.Require(Count == count, "the archive");
        foreach (int slot in _best.All)
        {
            StateCodec.Require(count == 0 ? slot == 0 : (uint)slot < (uint)Slots && _positions[slot] < count, "a best member");
        }
    }
}
