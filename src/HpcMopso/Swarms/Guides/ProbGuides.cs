using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Swarms.Guides;

/// <summary>
/// PROB: a member a is chosen with weight 1/max(1, |X_a|)^q among a particle's dominators, or among all members if
/// there are none. With q = 0 it is RANDOM. Few candidates race on keys drawn from their slots; many are sampled by
/// rejection. Both ways are exact. Listing a particle's dominators counts it towards their |X_a|; the few particles
/// with too many to list are added by the dominance kernel, and only for members that might win.
/// </summary>
internal sealed class ProbGuides : IGuideRule
{
    private const int Crowd = -1;
    private readonly Rows<double> _costs;
    private readonly Rows<int> _found;
    private readonly Rows<int> _starts;
    private readonly Rows<int> _sizes;
    private readonly Rows<int> _listed;
    private readonly Tiles _crowded;
    private readonly bool _uniform;

    public ProbGuides(NativeHeap heap, double exponent, int swarmSize, int objectives)
    {
        _found = new(heap);
        _starts = new(heap);
        _sizes = new(heap);
        _listed = new(heap);
        _crowded = new Tiles(heap, objectives);
        _uniform = exponent == 0;
        _costs = new Rows<double>(heap).Filled(swarmSize + 1, 1);
        for (int count = 2; count <= swarmSize; count++)
        {
            _costs[count] = PortableMath.Pow(count, exponent);
        }
    }

    public void Choose(ArchiveView archive, Scores particles, Span<int> guides, RandomStream random)
    {
        FindDominators(archive, particles, guides.Length);
        for (int n = 0; n < guides.Length; n++)
        {
            guides[n] = _sizes[n] switch
            {
                1 => _found[_starts[n]],
                0 => Sample(archive, default, random),
                Crowd => Sample(archive, particles[n].Objectives, random),
                int size => Race(archive, _found.All.Slice(_starts[n], size), random),
            };
        }

        Span<int> listed = _listed.All;
        foreach (int slot in _found.All)
        {
            listed[slot] = 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsCandidate(ArchiveView archive, int slot, ReadOnlySpan<double> point) =>
        point.IsEmpty || Dominance.Weakly(archive.Objectives(slot), point);

    private static double Time(double u, double cost) => Math.Max(u, -PortableMath.Log(1 - u)) * cost;

    private void FindDominators(ArchiveView archive, Scores particles, int count)
    {
        // Listing n dominators costs about n, and finding one by rejection about |A|/n.
        int most = 24 + (int)Math.Sqrt(archive.Count);
        _found.Clear();
        _crowded.Clear();
        _starts.Resize(count);
        _sizes.Resize(count);
        for (int n = 0; n < count; n++)
        {
            int start = _found.Count;
            bool listed = Dominators.Find(archive, particles, n, _found, start + most);
            _starts[n] = start;
            _sizes[n] = listed ? _found.Count - start : Crowd;
            if (!listed)
            {
                _found.Resize(start);
                _crowded.Add(particles[n].Objectives);
            }
        }

        int known = _listed.Count;
        _listed.Resize(Math.Max(known, archive.Slots));
        Span<int> counts = _listed.All;
        counts[known..].Clear();
        foreach (int slot in _found.All)
        {
            counts[slot]++;
        }
    }

    /// <summary>
    /// The reciprocal of a member's weight. No dominated particle equals a member, so the weak test counts X_a.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Cost(ArchiveView archive, int slot)
    {
        if (_uniform)
        {
            return 1;
        }

        int unlisted = _crowded.Count == 0 ? 0 : _crowded.CountAbove(archive.Objectives(slot));
        return _costs[_listed[slot] + unlisted];
    }

    /// <summary>Draws among the members that dominate a point; among all of them if the point is empty.</summary>
    private int Sample(ArchiveView archive, ReadOnlySpan<double> point, RandomStream random)
    {
        ReadOnlySpan<int> members = archive.Members;
        for (int tries = members.Length; tries > 0; tries--)
        {
            int slot = members[random.Below(members.Length)];
            if (!IsCandidate(archive, slot, point))
            {
                continue;
            }

            // The listed particles alone give a least cost, on which most refusals are made.
            double u = random.Uniform();
            if (u * _costs[_listed[slot]] < 1 && u * Cost(archive, slot) < 1)
            {
                return slot;
            }
        }

        int start = _found.Count;
        foreach (int slot in members)
        {
            if (IsCandidate(archive, slot, point))
            {
                _found.Add(slot);
            }
        }

        int winner = Race(archive, _found.All[start..], random);
        _found.Resize(start);
        return winner;
    }

    /// <summary>
    /// The least of independent exponential times wins, in proportion to its rate. As u ≤ −log(1 − u) ≤ u/(1 − u), and
    /// the listed particles alone give a least cost, most races are decided by bounds.
    /// </summary>
    private int Race(ArchiveView archive, ReadOnlySpan<int> slots, RandomStream random)
    {
        const double Rounding = 1e-9;
        ulong key = random.Next();
        (int favourite, double soonestRival) = Favourite(slots, key);
        double u = RandomStream.Keyed(key, favourite);
        double cost = Cost(archive, favourite);
        if ((u + Rounding) * cost < soonestRival * (1 - u))
        {
            return favourite;
        }

        int winner = favourite;
        double best = Time(u, cost);
        foreach (int slot in slots)
        {
            u = RandomStream.Keyed(key, slot);
            if (u * _costs[_listed[slot]] > best || slot == favourite)
            {
                continue;
            }

            double time = Time(u, Cost(archive, slot));
            if (time < best || (time == best && slot < winner))
            {
                winner = slot;
                best = time;
            }
        }

        return winner;
    }

    /// <summary>
    /// The slot with the least lower bound on its time, and a lower bound on the times of all others.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Slot, double SoonestRival) Favourite(ReadOnlySpan<int> slots, ulong key)
    {
        // A bound has its slot in its lower half, so that taking minima needs no branch.
        const long UpperHalf = -1L << 32;
        ReadOnlySpan<double> costs = _costs.All;
        ReadOnlySpan<int> listed = _listed.All;
        double first = double.MaxValue;
        double second = double.MaxValue;
        foreach (int slot in slots)
        {
            long bound = BitConverter.DoubleToInt64Bits(RandomStream.Keyed(key, slot) * costs[listed[slot]]);
            double labelled = BitConverter.Int64BitsToDouble((bound & UpperHalf) | (uint)slot);
            second = double.MinNative(second, double.MaxNative(first, labelled));
            first = double.MinNative(first, labelled);
        }

        long rival = BitConverter.DoubleToInt64Bits(second) & UpperHalf;
        return ((int)BitConverter.DoubleToInt64Bits(first), BitConverter.Int64BitsToDouble(rival));
    }
}
