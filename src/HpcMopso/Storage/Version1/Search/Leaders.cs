using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Storage.Version1.Search;

/// <summary>
/// Chooses the members from which the default search makes its moves. Every choice takes constant time.
/// </summary>
internal sealed class Leaders(NativeHeap heap, int objectives, ArchiveView archive, RandomStream random)
{
    private const double WinnerChance = 0.35;
    private const double ExtremeChance = 0.25;

    /// <summary>
    /// At this size of archive, half the leaders are drawn uniformly: filling the front in starts to pay more than
    /// advancing it.
    /// </summary>
    private const double HalfUniformSize = 4000;

    private readonly RankPanel _panel = new(heap, objectives, archive, random);

    // The latest points to evict a member: whatever they found is worth spreading at once.
    private readonly Ring<Winner> _winners = new(heap, 6);

    public void Observe(long id, ReadOnlySpan<double> f, Admission admission)
    {
        _panel.Observe(f, admission);
        if (admission.Evicted > 0)
        {
            _winners.Push()[0] = new Winner(id, admission.Slot);
        }
    }

    /// <summary>Called before a generation's choices.</summary>
    public void Refresh() => _panel.Refresh();

    /// <summary>A member's slot. The archive must not be empty.</summary>
    public int Choose(bool mayBeWinner)
    {
        if (random.Uniform() * (archive.Count + HalfUniformSize) < archive.Count)
        {
            return Draw();
        }

        if (mayBeWinner && RecentWinner() is { } winner)
        {
            return winner;
        }

        bool extreme = random.Chance(ExtremeChance);
        return extreme ? archive.BestSlot(random.Below(objectives)) : _panel.Lead();
    }

    public void Persist(StateCodec state)
    {
        _panel.Persist(state);
        Persist(state, _winners);
    }

    /// <summary>The slot of a random member.</summary>
    public int Draw() => archive.RandomSlot(random);

    private void Persist(StateCodec state, Ring<Winner> winners)
    {
        winners.Persist(state);
        foreach (Winner winner in winners.All)
        {
            StateCodec.Require(winner.Slot >= 0 && winner.Slot < archive.Slots, "a winner");
        }
    }

    /// <summary>Now and then, the slot of a winner that is still a member.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int? RecentWinner()
    {
        if (!random.Chance(WinnerChance))
        {
            return null;
        }

        for (int tries = _winners.Count; tries > 0; tries--)
        {
            Winner winner = random.Any(_winners);
            if (archive.Holds((int)winner.Slot, winner.Id))
            {
                return (int)winner.Slot;
            }
        }

        return null;
    }

    /// <summary>Both fields are 64 bits wide, so that no padding reaches a checkpoint.</summary>
    private readonly record struct Winner(long Id, long Slot);
}
