using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Engine.Ledger;
using HpcMopso.Memory;

namespace HpcMopso.Engine;

/// <summary>The generations that have not been applied in full, and the state of each of their points.</summary>
internal sealed class PendingPoints(NativeHeap heap, int size, int axes, int objectives, int constraints, bool screened)
{
    // In id order. The rows that were never handed out come last.
    private readonly List<Generation> _live = [];
    private readonly Stack<Generation> _spare = [];
    private Generation? _lastFound;
    private int _made;

    public IReadOnlyList<Generation> Generations => _live;

    public bool IsEmpty => _live.Count == 0;

    /// <summary>The ids below this have been handed out.</summary>
    public long Issued { get; private set; }

    /// <summary>A synchronous run no longer waits for the ids below this.</summary>
    public long LateBelow { get; set; }

    public bool AwaitsNone => IsEmpty || _live[^1].EndId <= LateBelow;

    /// <summary>The first generation that is not late.</summary>
    public Generation? FirstAwaited
    {
        get
        {
            int index = 0;
            while (index < _live.Count && _live[index].EndId <= LateBelow)
            {
                index++;
            }

            return index < _live.Count ? _live[index] : null;
        }
    }

    public long Outstanding { get; private set; }

    public long Released { get; private set; }

    /// <summary>Whether some point is planned that has never been handed out.</summary>
    public bool HasFresh => _live.Count > 0 && Issued < _live[^1].EndId;

    /// <summary>A generation to fill, and then to <see cref="Add"/> or <see cref="Retire"/>.</summary>
    public Generation Take() =>
        _spare.Count > 0 ? _spare.Pop() : new Generation(heap, _made++, size, axes, objectives, constraints, screened);

    /// <summary>One with no rows is retired at once.</summary>
    public void Add(Generation generation)
    {
        if (generation.Count > 0)
        {
            _live.Add(generation);
        }
        else
        {
            _spare.Push(generation);
        }
    }

    public void Retire(Generation generation)
    {
        _live.Remove(generation);
        _spare.Push(generation);
    }

    /// <summary>Hands out released points and then fresh ones, as many as fit, and returns how many.</summary>
    public int HandOut(Span<long> ids, Span<double> x, PointDecoder decoder)
    {
        int count = Released > 0 ? HandOutReleased(ids, x, decoder) : 0;
        while (count < ids.Length && HasFresh)
        {
            Generation generation = FirstWithFresh();
            int fresh = (int)Math.Min(ids.Length - count, generation.EndId - Issued);
            int firstRow = generation.RowOf(Issued);
            HandOut(generation, firstRow, ids.Slice(count, fresh), x[(count * decoder.Width)..], decoder);
            count += fresh;
            Issued += fresh;
            Outstanding += fresh;
        }

        return count;
    }

    /// <summary>
    /// Counts the planned points below an id as handed out by an earlier process, and so as released.
    /// </summary>
    public void ReleaseFresh(long end)
    {
        for (; Issued < end && HasFresh; Issued++, Released++)
        {
            Generation generation = FirstWithFresh();
            generation.States[generation.RowOf(Issued)] = PointState.Released;
        }
    }

    /// <summary>Passes over ids that are in no generation. There must be no fresh point.</summary>
    public void SkipTo(long id) => Issued = Math.Max(Issued, id);

    /// <summary>Takes back a point that was handed out, if its result has not come.</summary>
    public void Release(long id)
    {
        if (Awaiting(id) is { } generation)
        {
            Receive(generation, generation.RowOf(id));
            generation.States[generation.RowOf(id)] = PointState.Released;
            Released++;
        }
    }

    public void ReleaseAll()
    {
        foreach (Generation generation in _live)
        {
            foreach (ref PointState state in generation.States.All)
            {
                state = state == PointState.Outstanding ? PointState.Released : state;
            }
        }

        Released += Outstanding;
        Outstanding = 0;
    }

    /// <summary>The generation in which a point waits for its result, if it does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Generation? Awaiting(long id) => _lastFound is { } last && last.Awaits(id) ? last : Search(id);

    /// <summary>The place in the unit cube of a point that waits for its result.</summary>
    public Span<double> UnitOf(long id)
    {
        Generation generation = Awaiting(id)!;
        return generation.Proposal[generation.RowOf(id)];
    }

    /// <summary>A quick test for the usual batch: consecutive ids of one generation, all outstanding.</summary>
    public bool AwaitsInOrder(ReadOnlySpan<long> ids)
    {
        if (ids.IsEmpty || !AreConsecutive(ids))
        {
            return false;
        }

        return Awaiting(ids[0]) is { } generation && generation.AllOutstanding(ids[0], ids.Length);
    }

    /// <summary>Stops counting a point whose result has come.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Receive(Generation generation, int row)
    {
        if (generation.States[row] == PointState.Released)
        {
            Released--;
        }
        else
        {
            Outstanding--;
        }
    }

    /// <summary>
    /// Takes the usual batch at once: all the plain results of the only generation, in order. Null if it is any other.
    /// </summary>
    public Generation? TryReceiveWhole(in Reports reports, Senses senses)
    {
        if (_live is not [Generation only] || reports.Ids.Length != only.Count || Outstanding != only.Count)
        {
            return null;
        }

        if (reports.HasCauses || !AreConsecutive(reports.Ids) || !only.TryStoreAll(senses, reports.F))
        {
            return null;
        }

        Outstanding = 0;
        return only;
    }

    /// <summary>The rows whose state passes a test, in id order.</summary>
    public IEnumerable<(Generation Generation, int Row)> Where(Func<PointState, bool> test) =>
        from generation in _live
        from row in Enumerable.Range(0, generation.Count)
        where test(generation.States[row])
        select (generation, row);

    public void CopyTo(Rows<double> units)
    {
        foreach ((Generation generation, int row) in Where(state => state != PointState.Applied))
        {
            units.Resize(units.Count + 1);
            generation.Proposal[row].CopyTo(units.Row(units.Count - 1));
        }
    }

    /// <summary>Points that were outstanding when the state was saved come back released.</summary>
    public void Persist(StateCodec state)
    {
        Issued = state.Value(Issued);
        int count = state.Length(_live.Count, sizeof(long) + sizeof(int));
        for (int i = 0; i < count; i++)
        {
            if (state.Reading)
            {
                _live.Add(Take());
            }

            _live[i].Persist(state);
        }

        if (state.Reading)
        {
            RequireOrder();
            ReleaseAll();
            Released = Where(point => point == PointState.Released).Count();
        }
    }

    private static bool AreConsecutive(ReadOnlySpan<long> ids)
    {
        bool all = true;
        for (int i = 1; i < ids.Length; i++)
        {
            all &= ids[i] == ids[0] + i;
        }

        return all;
    }

    /// <summary>As many rows as there is room for ids.</summary>
    private static void HandOut(Generation generation, int first, Span<long> ids, Span<double> x, PointDecoder decoder)
    {
        generation.States.All.Slice(first, ids.Length).Fill(PointState.Outstanding);
        for (int i = 0; i < ids.Length; i++)
        {
            ids[i] = generation.FirstId + first + i;
        }

        decoder.DecodeRows(ids[0], generation.Proposal.Units, first, x[..(ids.Length * decoder.Width)]);
    }

    private int HandOutReleased(Span<long> ids, Span<double> x, PointDecoder decoder)
    {
        int count = 0;
        int wanted = (int)Math.Min(ids.Length, Released);
        for (int i = 0; count < wanted; i++)
        {
            for (int row = 0; row < _live[i].Count && count < wanted; row++)
            {
                if (_live[i].States[row] == PointState.Released)
                {
                    HandOut(_live[i], row, ids.Slice(count, 1), x[(count * decoder.Width)..], decoder);
                    count++;
                }
            }
        }

        Released -= count;
        Outstanding += count;
        return count;
    }

    private Generation FirstWithFresh()
    {
        int index = _live.Count - 1;
        while (_live[index].FirstId > Issued)
        {
            index--;
        }

        return _live[index];
    }

    private Generation? Search(long id)
    {
        int low = 0;
        int high = _live.Count - 1;
        while (low < high)
        {
            int middle = (low + high + 1) / 2;
            if (_live[middle].FirstId <= id)
            {
                low = middle;
            }
            else
            {
                high = middle - 1;
            }
        }

        _lastFound = low < _live.Count && _live[low].Awaits(id) ? _live[low] : null;
        return _lastFound;
    }

    private void RequireOrder()
    {
        long end = 0;
        foreach (Generation generation in _live)
        {
            bool follows = generation.FirstId >= end && generation.FirstId <= Math.Max(Issued, end);
            StateCodec.Require(follows && generation.Count > 0, "the order of generations");
            end = generation.EndId;
            for (int row = 0; row < generation.Count; row++)
            {
                bool planned = generation.States[row] == PointState.Planned;
                StateCodec.Require(planned == (generation.FirstId + row >= Issued), "a point's state");
            }
        }

        StateCodec.Require(IsEmpty || _live[0].Untold > 0, "the first generation");
    }
}
