using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Swarms.Guides;

/// <summary>
/// ROUNDS (Algorithm 2). An undominated particle gets a uniform draw, ties are random, and a round ends when no
/// candidate dominates a waiting particle. Candidates are kept sorted by |X_a|, so the whole deal costs time in
/// proportion to the number of dominating pairs.
/// </summary>
internal sealed class RoundsGuides(NativeHeap heap) : IGuideRule
{
    private const int Waiting = -1;

    // The dominating pairs, from both sides. Members that dominate any particle are numbered in order of slot.
    private readonly Rows<int> _dominators = new(heap);
    private readonly Rows<int> _dominatorStarts = new(heap);
    private readonly Rows<int> _followers = new(heap);
    private readonly Rows<int> _followerStarts = new(heap);
    private readonly Rows<int> _slots = new(heap);
    private readonly Rows<int> _numbers = new(heap);
    private readonly Rows<int> _counts = new(heap);
    private readonly Rows<int> _cursor = new(heap);

    // This round's candidates sorted by count, each one's place in that order, and where each count begins.
    private readonly Rows<int> _order = new(heap);
    private readonly Rows<int> _places = new(heap);
    private readonly Rows<int> _bins = new(heap);
    private readonly Rows<int> _candidates = new(heap);

    public void Choose(ArchiveView archive, Scores particles, Span<int> guides, RandomStream random)
    {
        int waiting = FindPairs(archive, particles, guides, random);
        NumberMembers(archive.Slots, guides.Length);
        while (waiting > 0)
        {
            BeginRound();
            for (; _bins[1] < _order.Count; waiting--)
            {
                int fewest = _counts[_order[_bins[1]]];
                int member = _order[_bins[1] + random.Below(_bins[fewest + 1] - _bins[1])];
                int particle = WaitingFollower(member, random.Below(fewest), guides);
                guides[particle] = _slots[member];
                Retire(member, particle);
            }
        }
    }

    private int FindPairs(ArchiveView archive, Scores particles, Span<int> guides, RandomStream random)
    {
        int waiting = 0;
        _dominators.Clear();
        _dominatorStarts.Filled(guides.Length + 1);
        for (int n = 0; n < guides.Length; n++)
        {
            Dominators.Find(archive, particles, n, _dominators);
            _dominatorStarts[n + 1] = _dominators.Count;
            guides[n] = _dominators.Count == _dominatorStarts[n] ? archive.RandomSlot(random) : Waiting;
            waiting += guides[n] == Waiting ? 1 : 0;
        }

        return waiting;
    }

    /// <summary>
    /// Lists each member's particles, then rewrites each particle's members by number, which hides the archive's order.
    /// </summary>
    private void NumberMembers(int slots, int particles)
    {
        Span<int> numbers = _numbers.Filled((slots | (Vector256<int>.Count - 1)) + 1).All;
        Span<int> dominators = _dominators.All;
        Span<int> starts = _dominatorStarts.All;
        foreach (int slot in dominators)
        {
            numbers[slot]++;
        }

        int members = ListMembers(numbers, Math.Min(slots, dominators.Length) + 1);
        _followers.Resize(dominators.Length);
        Span<int> followers = _followers.All;
        Span<int> followerStarts = _followerStarts.All;
        for (int n = 0; n < particles; n++)
        {
            foreach (int slot in dominators[starts[n]..starts[n + 1]])
            {
                followers[numbers[slot]++] = n;
            }
        }

        _cursor.Resize(starts.Length);
        Span<int> cursor = _cursor.All;
        starts.CopyTo(cursor);
        for (int member = 0, next = 0; member < members; member++)
        {
            for (int end = followerStarts[member + 1]; next < end; next++)
            {
                dominators[cursor[followers[next]]++] = member;
            }
        }
    }

    /// <summary>
    /// Numbers the slots with a count, and turns each count into the start of that member's list of particles.
    /// </summary>
    private int ListMembers(Span<int> numbers, int room)
    {
        _slots.Resize(room);
        _counts.Resize(room);
        _followerStarts.Resize(room);
        Span<int> slots = _slots.All;
        Span<int> counts = _counts.All;
        Span<int> starts = _followerStarts.All;
        int members = 0;
        int total = 0;
        for (int first = 0; first < numbers.Length; first += Vector256<int>.Count)
        {
            uint used = Vector256
                .GreaterThan(Vector256.Create<int>(numbers[first..]), Vector256<int>.Zero)
                .ExtractMostSignificantBits();
            for (; used != 0; used &= used - 1, members++)
            {
                int slot = first + LaneMask.Lowest(used);
                int count = numbers[slot];
                slots[members] = slot;
                counts[members] = count;
                starts[members] = total;
                numbers[slot] = total;
                total += count;
            }
        }

        starts[members] = total;
        _places.Resize(members);
        _candidates.Resize(members);
        Span<int> candidates = _candidates.All;
        for (int member = 0; member < candidates.Length; member++)
        {
            candidates[member] = member;
        }

        return members;
    }

    private Span<int> Followers(int member) => _followers.All[_followerStarts[member].._followerStarts[member + 1]];

    /// <summary>
    /// A counting sort. After the first round, only members used in the last one can still dominate a waiting particle.
    /// </summary>
    private void BeginRound()
    {
        Span<int> counts = _counts.All;
        int most = 0;
        foreach (int member in _candidates.All)
        {
            most = Math.Max(most, counts[member]);
        }

        Span<int> bins = _bins.Filled(most + 3).All;
        foreach (int member in _candidates.All)
        {
            bins[counts[member] + 2]++;
        }

        for (int count = 2; count < bins.Length; count++)
        {
            bins[count] += bins[count - 1];
        }

        _order.Resize(_candidates.Count);
        Span<int> order = _order.All;
        Span<int> places = _places.All;
        foreach (int member in _candidates.All)
        {
            int place = bins[counts[member] + 1]++;
            places[member] = place;
            order[place] = member;
        }

        _candidates.Clear();
    }

    private int WaitingFollower(int member, int skip, Span<int> guides)
    {
        foreach (int n in Followers(member))
        {
            if (guides[n] == Waiting && skip-- == 0)
            {
                return n;
            }
        }

        throw new UnreachableException();
    }

    /// <summary>Lines 11 and 12: the member leaves this round's candidates, and the particle stops waiting.</summary>
    private void Retire(int used, int particle)
    {
        Span<int> counts = _counts.All;
        Span<int> places = _places.All;
        Span<int> order = _order.All;
        Span<int> bins = _bins.All;
        for (int count = counts[used]; count > 0; count--)
        {
            Demote(used, count, places, order, bins);
        }

        _candidates.Add(used);
        foreach (int member in _dominators.All[_dominatorStarts[particle].._dominatorStarts[particle + 1]])
        {
            if (places[member] >= bins[1])
            {
                Demote(member, counts[member], places, order, bins);
            }

            counts[member]--;
        }
    }

    /// <summary>Moves a candidate from the bin of its count to the one below.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Demote(int member, int count, Span<int> places, Span<int> order, Span<int> bins)
    {
        int first = bins[count]++;
        int other = order[first];
        int place = places[member];
        places[other] = place;
        order[place] = other;
        places[member] = first;
        order[first] = member;
    }
}
