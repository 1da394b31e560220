using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Searches;

namespace HpcMopso.Storage.Version1.Search;

/// <summary>What every move may draw on.</summary>
internal sealed class MoveContext(SearchContext run, Leaders leaders, ParticleRows particles)
{
    private const double LeastViolatingChance = 0.7;

    /// <summary>With fewer members than this, personal bests stand in for them as neighbours.</summary>
    private const int EnoughMembers = 3;

    /// <summary>Its slot, or while the archive is empty its row among the infeasible points.</summary>
    public int LastLeader { get; private set; }

    public SearchContext Run => run;

    public ParticleRows Particles => particles;

    /// <summary>The constraint values of the last leader.</summary>
    public ReadOnlySpan<double> LeaderConstraints =>
        run.Archive.Count == 0 ? run.LeastViolating[LastLeader].Constraints : run.Archive.Constraints(LastLeader);

    /// <summary>While nothing is feasible, infeasible points lead, and the least-violating ones most often.</summary>
    public ReadOnlySpan<double> Leader(bool mayBeWinner, out Score score)
    {
        ArchiveView archive = run.Archive;
        if (archive.Count == 0)
        {
            LastLeader = InfeasibleLeader();
            score = run.LeastViolating[LastLeader].Score;
            return run.LeastViolating[LastLeader].Unit;
        }

        LastLeader = leaders.Choose(mayBeWinner);
        score = new Score(archive.Objectives(LastLeader), 0);
        return archive.Unit(LastLeader);
    }

    /// <summary>A random particle's personal best, or a leader if it has none.</summary>
    public ReadOnlySpan<double> PersonalBest()
    {
        int n = run.Random.Below(particles.Count);
        return particles.HasBest(n) ? particles.PersonalBest.Row(n) : Leader(mayBeWinner: false, out _);
    }

    /// <summary>The nearest of some random members.</summary>
    public unsafe ReadOnlySpan<double> Nearest(ReadOnlySpan<double> x, int samples)
    {
        // An address and bits, so that keeping the nearer takes no branch. Distances order as their bits do, and one
        // less than those of 0 wraps round to the greatest number.
        nint nearest = 0;
        ulong least = BitConverter.DoubleToUInt64Bits(double.PositiveInfinity);
        for (int i = 0; i < samples; i++)
        {
            ReadOnlySpan<double> other =
                run.Archive.Count < EnoughMembers ? PersonalBest() : run.Archive.Unit(leaders.Draw());
            double distance = run.Space.SquaredDistance(x, other);
            ulong bits = BitConverter.DoubleToUInt64Bits(distance);
            nint isNearer = -(bits - 1 < least - 1 ? 1 : 0);
            nearest ^= (nearest ^ (nint)Unsafe.AsPointer(in other[0])) & isNearer;
            least ^= (least ^ bits) & (ulong)isNearer;
        }

        return nearest == 0 ? PersonalBest() : new ReadOnlySpan<double>((double*)nearest, x.Length);
    }

    private int InfeasibleLeader()
    {
        int count = run.LeastViolating.Count;
        if (count == 1 || run.Random.Chance(LeastViolatingChance))
        {
            return 0;
        }

        int first = run.Random.Below(count);
        int second = run.Random.Below(count);
        return Math.Min(first, second);
    }
}
