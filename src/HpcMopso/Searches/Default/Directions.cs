using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HpcMopso.Memory;
using HpcMopso.Simd;
using Floats = System.Runtime.Intrinsics.Vector256<float>;

namespace HpcMopso.Searches.Default;

/// <summary>
/// Finds the particle that is best in a random direction of the objectives. Each value is replaced by its rank among
/// the particles and the latest results, so nothing here depends on the objectives' scales.
/// </summary>
internal sealed unsafe class Directions(SearchContext run, Swarm swarm)
{
    /// <summary>
    /// Directions start this share of the swarm's extent beyond its best corner, which gives the front's edges their
    /// share.
    /// </summary>
    private const double Setback = 0.12;

    /// <summary>The standard deviation of log₂ of a weight.</summary>
    private const double WeightSpread = 3.5;

    /// <summary>A large front changes slowly, so the ranks last one more generation for each so many members.</summary>
    private const int MembersPerGeneration = 200;
    private const int MostGenerations = 24;

    private readonly int _objectives = run.Objectives;
    private readonly RandomStream _random = run.Random;
    private readonly Rows<double> _latest = new Rows<double>(run.Heap, Swarm.Size).Filled(run.Objectives, double.NaN);
    private readonly Rows<float> _ranks = new Rows<float>(run.Heap, Swarm.Size).Filled(run.Objectives);
    private int _next;
    private int _generationsLeft;

    /// <summary>Takes a feasible result. It is only kept if the ranks are nearly due.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(ReadOnlySpan<double> objectives)
    {
        if (_generationsLeft <= 1)
        {
            Tiles.Write(_latest, _next, objectives);
            _next = (_next + 1) & (Swarm.Size - 1);
        }
    }

    /// <summary>Called before a generation's choices. Some particle must be seated.</summary>
    public void Refresh()
    {
        if (_generationsLeft > 0)
        {
            _generationsLeft--;
            return;
        }

        _generationsLeft = Math.Min(MostGenerations - 1, run.Archive.Count / MembersPerGeneration);
        for (int d = 0; d < _objectives; d++)
        {
            Rank(swarm.Objectives.Row(d), _latest.Row(d), MemoryMarshal.Cast<float, Floats>(_ranks.Row(d)));
        }
    }

    /// <summary>The seated particle with the least weighted Chebyshev rank.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Best()
    {
        (Floats a, Floats b, Floats c, Floats e) = (Floats.Zero, Floats.Zero, Floats.Zero, Floats.Zero);
        var ranks = (Floats*)_ranks.Data;
        for (int d = 0; d < _objectives; d++, ranks += 4)
        {
            var weight = Vector256.Create((float)PortableMath.RoughlyHalved(WeightSpread * _random.Bell()));
            a = Vector256.MaxNative(a, ranks[0] * weight);
            b = Vector256.MaxNative(b, ranks[1] * weight);
            c = Vector256.MaxNative(c, ranks[2] * weight);
            e = Vector256.MaxNative(e, ranks[3] * weight);
        }

        // The best may have lost its member since it was ranked.
        return LaneMask.FirstFrom(swarm.Seated, LaneMask.LaneOf(LaneMask.Least(a, b, c, e)));
    }

    public void Persist(StateCodec state)
    {
        _next = state.Index(_next, Swarm.Size);
        _generationsLeft = state.Index(_generationsLeft, MostGenerations);
        state.Items(_latest.All);
        state.Items(_ranks.All);
    }

    /// <summary>For eight values, how many knots lie below each. A true comparison is −1 as an integer.</summary>
    private static Floats CountBelow(ReadOnlySpan<double> values, ReadOnlySpan<double> knots)
    {
        var low = Vector256.Create(values);
        var high = Vector256.Create(values[4..]);
        Vector256<long> a = default;
        Vector256<long> b = default;
        foreach (double knot in knots)
        {
            a -= Vector256.LessThan(Vector256.Create(knot), low).AsInt64();
            b -= Vector256.LessThan(Vector256.Create(knot), high).AsInt64();
        }

        return Vector256.ConvertToSingle(Vector256.Narrow(a, b));
    }

    /// <summary>One objective's ranks, scaled so that the swarm spans 1. That of a free particle is infinite.</summary>
    private void Rank(ReadOnlySpan<double> own, ReadOnlySpan<double> latest, Span<Floats> ranks)
    {
        Span<double> knots = stackalloc double[2 * Swarm.Size];
        latest.CopyTo(knots);
        int count = Swarm.Size;
        for (uint seated = swarm.Seated; seated != 0; seated &= seated - 1)
        {
            knots[count++] = own[LaneMask.Lowest(seated)];
        }

        Floats least = Vector256.Create(float.PositiveInfinity);
        Floats leastNegated = least;
        for (int i = 0; i < ranks.Length; i++)
        {
            uint seated = swarm.Seated >> (8 * i);
            Floats below = CountBelow(own[(8 * i)..], knots[..count]);
            ranks[i] = LaneMask.OrInfinity(below, seated);
            least = Vector256.MinNative(least, ranks[i]);
            leastNegated = Vector256.MinNative(leastNegated, LaneMask.OrInfinity(-below, seated));
        }

        float first = LaneMask.Min(least);
        float extent = -LaneMask.Min(leastNegated) - first;
        foreach (ref Floats rank in ranks)
        {
            rank = (rank - Vector256.Create(first)) / Math.Max(1, extent);
            rank += Vector256.Create(extent > 0 ? (float)Setback : 0);
        }
    }
}
