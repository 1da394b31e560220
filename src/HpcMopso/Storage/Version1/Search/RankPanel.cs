using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Storage.Version1.Search;

/// <summary>
/// Finds a leader for a random direction without scanning the archive. A panel of 32 members stands in for it: every
/// new member takes a seat, from whoever has gone longest without leading. Each objective value is replaced by its rank
/// among the panel and the latest evaluations, so nothing here depends on the objectives' scales.
/// </summary>
internal sealed unsafe class RankPanel(NativeHeap heap, int objectives, ArchiveView archive, RandomStream random)
{
    private const int Seats = Dominance.Width;
    private const int ClockSpan = 1 << 17;

    /// <summary>
    /// Directions start this share of the panel's extent beyond its best corner, which gives the front's edges their
    /// turn.
    /// </summary>
    private const float Setback = 0.1f;

    // Tiles for the dominance kernel.
    private readonly Rows<double> _seated = new Rows<double>(heap, Seats).Filled(objectives);
    private readonly Rows<double> _latest = new Rows<double>(heap, Seats).Filled(objectives);
    private readonly Rows<float> _ranks = new Rows<float>(heap, Seats).Filled(objectives);
    private readonly Rows<int> _slots = new Rows<int>(heap).Filled(Seats);
    private readonly Rows<float> _lastLed = new Rows<float>(heap).Filled(Seats);
    private uint _taken;
    private long _observed;
    private int _clock;

    /// <summary>Takes note of a feasible evaluation.</summary>
    public void Observe(ReadOnlySpan<double> f, Admission admission)
    {
        Write(_latest, (int)(_observed++ & (Seats - 1)), f);
        if (++_clock == ClockSpan)
        {
            Rewind();
        }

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
    public void Refresh()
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

    /// <summary>
    /// The seated member with the least weighted Chebyshev rank. Squaring the weights leans them towards the edges.
    /// </summary>
    public int Lead()
    {
        Vector256<float> a = default;
        Vector256<float> b = default;
        Vector256<float> c = default;
        Vector256<float> e = default;
        for (int d = 0; d < objectives; d++)
        {
            double draw = random.Exponential();
            var weight = Vector256.Create((float)(1 / ((draw * draw) + 1e-6)));
            var ranks = (Vector256<float>*)_ranks.Address(d);
            a = Vector256.MaxNative(a, ranks[0] * weight);
            b = Vector256.MaxNative(b, ranks[1] * weight);
            c = Vector256.MaxNative(c, ranks[2] * weight);
            e = Vector256.MaxNative(e, ranks[3] * weight);
        }

        int seat = LaneMask.LaneOf(LaneMask.Least(a, b, c, e));
        _lastLed[seat] = _clock;
        return _slots[seat];
    }

    public void Persist(StateCodec state)
    {
        _taken = state.Value(_taken);
        _observed = state.Value(_observed);
        _clock = state.Index(_clock, ClockSpan);
        state.Items(_slots.All);
        state.Items(_lastLed.All);
        state.Items(_latest.All);
        StateCodec.Require(_observed is >= 0 and < 1L << 56, "the panel");
        for (uint seats = _taken; seats != 0; seats &= seats - 1)
        {
            int slot = _slots[LaneMask.Lowest(seats)];
            StateCodec.Require((uint)slot < (uint)archive.Slots && archive.IsMember(slot), "a seat");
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
        double* knots = stackalloc double[2 * Seats];
        int count = (int)Math.Min(_observed, Seats);
        new Span<double>(latest, count).CopyTo(new Span<double>(knots, count));
        for (uint seats = _taken; seats != 0; seats &= seats - 1)
        {
            knots[count++] = seated[LaneMask.Lowest(seats)];
        }

        Span<Vector256<float>> wide = MemoryMarshal.Cast<float, Vector256<float>>(ranks);
        Vector256<float> none = Vector256.Create(float.PositiveInfinity);
        Vector256<float> least = none;
        Vector256<float> most = default;
        for (int i = 0; i < wide.Length; i++)
        {
            Vector256<float> taken = LaneMask.Spread(_taken >> (8 * i));
            wide[i] = Vector256.ConditionalSelect(
                taken,
                CountBelow((Vector256<double>*)(seated + (8 * i)), knots, count),
                none
            );
            least = Vector256.MinNative(least, wide[i]);
            most = Vector256.MaxNative(most, wide[i] & taken);
        }

        float first = LaneMask.Min(least);
        float extent = -LaneMask.Min(-most) - first;
        foreach (ref Vector256<float> rank in wide)
        {
            rank =
                ((rank - Vector256.Create(first)) / Math.Max(1, extent)) + Vector256.Create(extent > 0 ? Setback : 0);
        }
    }

    /// <summary>For eight values, how many knots lie below each. A true comparison is −1 as an integer.</summary>
    private static Vector256<float> CountBelow(Vector256<double>* values, double* knots, int count)
    {
        Vector256<double> low = values[0];
        Vector256<double> high = values[1];
        Vector256<long> a = default;
        Vector256<long> b = default;
        for (double* end = knots + count; knots < end; knots++)
        {
            var knot = Vector256.Create(*knots);
            a = a - Vector256.LessThan(knot, low).AsInt64();
            b = b - Vector256.LessThan(knot, high).AsInt64();
        }

        return Vector256.ConvertToSingle(Vector256.Narrow(a, b));
    }

    private void Seat(int seat, int slot)
    {
        _slots[seat] = slot;
        _lastLed[seat] = _clock;
        _taken |= 1u << seat;
        Write(_seated, seat, archive.Objectives(slot));
    }

    private bool IsSeated(int slot)
    {
        uint atMost = Dominance.Mask<int, Below>(_slots.Data, Seats, &slot, 1);
        uint atLeast = Dominance.Mask<int, Above>(_slots.Data, Seats, &slot, 1);
        return (atMost & atLeast & _taken) != 0;
    }

    private int Idlest()
    {
        var times = (Vector256<float>*)_lastLed.Data;
        return LaneMask.LaneOf(LaneMask.Least(times[0], times[1], times[2], times[3]));
    }

    /// <summary>Moves the clock's origin up, so that times stay small enough for a float to tell apart.</summary>
    private void Rewind()
    {
        foreach (ref float time in _lastLed.All)
        {
            time = Math.Max(0, time - (ClockSpan / 2));
        }

        _clock -= ClockSpan / 2;
    }
}
