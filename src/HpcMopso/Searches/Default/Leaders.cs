using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default;

/// <summary>Chooses the points from which a generation's moves start. Each choice takes constant time.</summary>
internal class Leaders(SearchContext run, Swarm swarm, Part without = Part.None)
{
    // The weights of the kinds of leader. With many objectives, the best in one is mostly poor in the rest.
    private const double WinnerWeight = 1;
    private const double ExtremeWeight = 0.23;

    // These two spread the leaders: over the front as it is filled, and evenly over the variables. They grow with the
    // archive, and have half their weight at this size. The first counts for each objective but one.
    private const double MemberWeight = 0.16;
    private const double ParticleWeight = 0.38;
    private const double HalfSpreadingSize = 200;

    private const int WinnerOctaves = 6;
    private const int Tries = 3;
    private const double LeastViolatingChance = 0.51;

    private readonly ArchiveView _archive = run.Archive;
    private readonly RandomStream _random = run.Random;

    // The latest points to evict a member: whatever they found is worth spreading at once.
    private readonly Ring<Winner> _winners = new(run.Heap, 1 << WinnerOctaves);

    private enum Kind
    {
        Winner,
        Extreme,
        Member,
        Particle,
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(in Observation result, Admission admission)
    {
        if (admission.Evicted > 0)
        {
            _winners.Push()[0] = new Winner(result.Id, admission.Slot);
        }
    }

    /// <summary>Writes slots of members; or while there are none, rows of the near misses.</summary>
    public virtual void Choose(Span<int> leaders)
    {
        if (_archive.Count == 0)
        {
            ChooseNearMisses(leaders);
            return;
        }

        swarm.Fill();
        double spreading = _archive.Count / (_archive.Count + HalfSpreadingSize);
        ReadOnlySpan<double> weights =
        [
            without == Part.Winners || _winners.Count == 0 ? 0 : WinnerWeight,
            without == Part.Extremes ? 0 : ExtremeWeight * Math.Min(1, 3.0 / run.Objectives),
            spreading * MemberWeight * (run.Objectives - 1),
            spreading * ParticleWeight,
        ];
        Span<int> hands = stackalloc int[weights.Length];
        _random.Deal(leaders.Length, weights, hands);
        for (int kind = 0, first = 0; kind < hands.Length; first += hands[kind++])
        {
            Choose((Kind)kind, leaders.Slice(first, hands[kind]));
        }

        _random.Shuffle(leaders);
    }

    public void Persist(StateCodec state)
    {
        _winners.Persist(state);
        foreach (Winner winner in _winners.All)
        {
            StateCodec.Require(winner.Slot >= 0 && winner.Slot < _archive.Slots, "a winner");
        }
    }

    private void Choose(Kind kind, Span<int> slots)
    {
        foreach (ref int slot in slots)
        {
            slot = kind switch
            {
                Kind.Winner => RecentWinner(),
                Kind.Extreme => _archive.BestSlot(_random.Below(run.Objectives)),
                Kind.Member => _archive.RandomSlot(_random),
                _ => AnyParticle(),
            };
            _archive.Prefetch(slot);
        }
    }

    private int AnyParticle() => swarm.Slot(swarm.AnyOf(swarm.Seated));

    /// <summary>Each octave of age is as likely.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int RecentWinner()
    {
        for (int tries = 0; tries < Tries; tries++)
        {
            int age = (int)(_random.LogUniform(WinnerOctaves) * (1 << WinnerOctaves)) - 1;
            Winner winner = _winners.Before(Math.Min(age, _winners.Count - 1));
            if (_archive.Holds((int)winner.Slot, winner.Id))
            {
                return (int)winner.Slot;
            }
        }

        return AnyParticle();
    }

    /// <summary>The least-violating ones lead most often.</summary>
    private void ChooseNearMisses(Span<int> rows)
    {
        int count = run.LeastViolating.Count;
        foreach (ref int row in rows)
        {
            row = _random.Chance(LeastViolatingChance) ? 0 : Math.Min(_random.Below(count), _random.Below(count));
        }
    }

    /// <summary>Both fields are 64 bits wide, so that no padding reaches a checkpoint.</summary>
    private readonly record struct Winner(long Id, long Slot);
}
