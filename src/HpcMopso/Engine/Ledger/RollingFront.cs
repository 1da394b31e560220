using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Noise;

namespace HpcMopso.Engine.Ledger;

/// <summary>
/// Keeps a noisy run's archive, which guides its search. A design stands in it with cautious values, so one lucky draw
/// evicts nothing that is well measured. A member moves with each replicate, and may then no longer hide what it hid.
/// So the contenders, which are former members that might be so again, are offered again in turn, one with each
/// replicate.
/// </summary>
internal sealed class RollingFront(NativeHeap heap, Measurements table, BestPoints best)
{
    // In standard errors: how much worse a design is taken to be, and how much better a contender might be.
    private const double Caution = 0.5;
    private const double Hope = 1;

    private readonly Rows<Standing> _standings = new(heap);
    private readonly Rows<int> _contenders = new(heap);
    private int _next;

    public Measurements Table => table;

    /// <summary>The members are among them.</summary>
    public ReadOnlySpan<int> Contenders => _contenders.All;

    /// <summary>Offers a design whose results have changed.</summary>
    public Admission Offer(int design)
    {
        while (_standings.Count < table.Count)
        {
            _standings.Add(new Standing(Slot: -1, IsContender: 0));
        }

        if (table.Tries(design) > 1 && _contenders.Count > 0 && table.HasSeenNoise)
        {
            ReviewNext();
        }

        Admission admission = Place(design);
        if (_standings[design].IsContender == 0 && admission.Admitted)
        {
            _standings[design].IsContender = 1;
            _contenders.Add(design);
        }

        return admission;
    }

    public void Clear()
    {
        best.RemoveWhere(_ => true);
        table.Clear();
        _standings.Clear();
        _contenders.Clear();
        _next = 0;
    }

    public void Persist(StateCodec state)
    {
        table.Persist(state);
        _standings.Persist(state);
        _contenders.Persist(state);
        _next = state.Index(_next, _contenders.Count + 1);
        bool areSound =
            _standings.Count <= table.Count
            && _standings.All.ToArray().All(standing => standing.Slot < best.Archive.Slots)
            && _contenders.All.ToArray().All(design => (uint)design < (uint)_standings.Count)
            && best.Ids.All(id => table.DesignOf(id) >= 0);
        StateCodec.Require(areSound, "the contenders");
        foreach (int slot in best.Archive.Members)
        {
            table.Seat(table.DesignOf(best.Archive.Id(slot)), slot);
        }
    }

    private bool IsMember(int design) => best.Archive.Holds(_standings[design].Slot, table.Id(design));

    /// <summary>Members stay as they stand.</summary>
    private void ReviewNext()
    {
        _next = _next < _contenders.Count ? _next : 0;
        int design = _contenders[_next];
        if (IsMember(design) || Place(design).Admitted || MightBeMember(design))
        {
            _next++;
            return;
        }

        _standings[design].IsContender = 0;
        _contenders[_next] = _contenders[_contenders.Count - 1];
        _contenders.Resize(_contenders.Count - 1);
    }

    private bool MightBeMember(int design)
    {
        Score hoped = table.Leaning(design, -Hope).Score;
        return hoped.Feasible && !best.Archive.Covers(hoped.Objectives);
    }

    /// <summary>Only a design's first admission can count as an advance of the front.</summary>
    private Admission Place(int design)
    {
        int slot = _standings[design].Slot;
        best.Withdraw(table.Id(design), slot);
        Admission admission = best.Offer(table.Leaning(design, Caution), isNews: slot < 0);
        if (admission.Admitted)
        {
            _standings[design].Slot = admission.Slot;
            table.Seat(design, admission.Slot);
        }

        return admission;
    }

    /// <param name="Slot">Where it last was in the archive, or −1.</param>
    /// <param name="IsContender">1 or 0. It is as wide as the slot, so that no padding reaches a checkpoint.</param>
    private record struct Standing(int Slot, int IsContender);
}
