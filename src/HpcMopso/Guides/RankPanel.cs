using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace HpcMopso;

/// <summary>
/// Finds a leader for a random direction without scanning the archive. A panel of 32 members stands in for it: every new
/// member takes a seat, from whoever has gone longest without leading. Each objective value is replaced by its rank among the
/// panel and the latest evaluations, so nothing here depends on the objectives' scales.
/// </summary>
internal sealed unsafe class RankPanel(NativeHeap heap, int objectives, Repository archive, RandomStream random)
{
    private const int Seats = Dominance.Width;

    /// <summary>Directions start this share of the panel's extent beyond its best corner, which gives the front's edges their turn.</summary>
    private const float Setback = 0.1f;

    // Tiles for the dominance kernel.
    private readonly Rows<double> _seated = new Rows<double>(heap, Seats).Filled(objectives), _latest = new Rows<double>(heap, Seats).Filled(objectives);
    private readonly Rows<float> _ranks = new Rows<float>(heap, Seats).Filled(objectives);
    private readonly Rows<int> _slots = new Rows<int>(heap).Filled(Seats);
    private readonly Rows<long> _lastLed = new Rows<long>(heap).Filled(Seats);
    private uint _taken;
    private long _observed;

    /// <summary>Takes note of a feasible evaluation.</summary>
    public void Observe(ReadOnlySpan<double> f, Admission admission)
    {
        Write(_latest, (int)(_observed++ & (Seats - 1)), f);
        if (admission.Evicted > 0)
        {
            fixed (double* point = f)
            {
                _taken &= ~Dominance.Mask<double, Above>(_seated.Data, Seats, point, objectives);
            }
        }

        if (admission.Admitted)
        {
            Seat(_taken == uint.MaxValue ? Idlest() : LaneMask.Lowest(~_taken), admission.Slot);
        }
    }

    /// <summary>Fills empty seats with random members, and ranks the panel. The archive must not be empty.</summary>
    public void Convene()
    {
        for (int tries = 0; tries < Seats && LaneMask.Count(_taken) < Math.Min(Seats, archive.Count); tries++)
        {
            int slot = archive.RandomSlot(random);
            if (!IsSeated(slot))
            {
                Seat(LaneMask.Lowest(~_taken), slot);
            }
        }

        for (int d = 0; d < objectives; d++)
        {
            Rank(_seated.Address(d), _latest.Address(d), _ranks.Row(d));
        }
    }

    /// <summary>The seated member with the least weighted Chebyshev rank. Squaring the weights leans them towards the edges.</summary>
    public int Lead()
    {
        Vector256<float> a = default, b = default, c = default, e = default;
        for (int d = 0; d < objectives; d++)
        {
            double draw = random.Exponential();
            var weight = Vector256.Create((float)(1 / ((draw * draw) + 1e-6)));
            var ranks = (Vector256<float>*)_ranks.Address(d);
            (a, b) = (Vector256.MaxNative(a, ranks[0] * weight), Vector256.MaxNative(b, ranks[1] * weight));
            (c, e) = (Vector256.MaxNative(c, ranks[2] * weight), Vector256.MaxNative(e, ranks[3] * weight));
        }

        int seat = LaneMask.Least(a, b, c, e);
        _lastLed[seat] = _observed;
        return _slots[seat];
    }

    public void Persist(StateCodec state)
    {
        (_taken, _observed) = (state.Value(_taken), state.Value(_observed));
        state.Items(_slots.All);
        state.Items(_lastLed.All);
        state.Items(_latest.All);
        StateCodec.Require(_observed is >= 0 and < 1L << 56 && (_taken != 0) == (archive.Count > 0), "the panel");
        for (uint seats = _taken; seats != 0; seats &= seats - 1)
        {
            int slot = _slots[LaneMask.Lowest(seats)];
            StateCodec.Require((uint)slot < (uint)archive.Slots && archive.PositionOf(slot) < archive.Count, "a seat");
            Write(_seated, LaneMask.Lowest(seats), archive.Objectives(slot));
        }
    }

    private static void Write(Rows<double> tile, int lane, ReadOnlySpan<double> f)
    {
        for (int d = 0; d < f.Length; d++)
        {
            tile.Row(d)[lane] = f[d];
        }
    }

    /// <summary>One objective's ranks, scaled so that the panel spans 1. Empty seats can never lead.</summary>
    private void Rank(double* seated, double* latest, Span<float> ranks)
    {
        int known = (int)Math.Min(_observed, Seats), least = int.MaxValue, most = int.MinValue;
        ranks.Fill(float.PositiveInfinity);
        for (uint seats = _taken; seats != 0; seats &= seats - 1)
        {
            int seat = LaneMask.Lowest(seats);
            int rank = -LaneMask.Count(Dominance.Mask<double, Above>(seated, Seats, seated + seat, 1) & _taken)
                - LaneMask.Count(Dominance.Mask<double, Above>(latest, known, seated + seat, 1));
            (ranks[seat], least, most) = (rank, Math.Min(least, rank), Math.Max(most, rank));
        }

        float scale = 1f / Math.Max(1, most - least);
        foreach (ref Vector256<float> rank in MemoryMarshal.Cast<float, Vector256<float>>(ranks))
        {
            rank = ((rank - Vector256.Create((float)least)) * scale) + Vector256.Create(most > least ? Setback : 0);
        }
    }

    private void Seat(int seat, int slot)
    {
        (_slots[seat], _lastLed[seat]) = (slot, _observed);
        _taken |= 1u << seat;
        Write(_seated, seat, archive.Objectives(slot));
    }

    private bool IsSeated(int slot) => (Dominance.Mask<int, Below>(_slots.Data, Seats, &slot, 1) & Dominance.Mask<int, Above>(_slots.Data, Seats, &slot, 1) & _taken) != 0;

    private int Idlest()
    {
        // The seat rides along in the low bits of the time.
        long least = long.MaxValue;
        Span<long> times = _lastLed.All;
        for (int seat = 0; seat < times.Length; seat++)
        {
            least = Math.Min(least, (times[seat] * Seats) + seat);
        }

        return (int)(least & (Seats - 1));
    }
}
