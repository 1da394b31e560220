namespace HpcMopso;

internal enum MoveKind
{
    /// <summary>Not a move: a particle was placed.</summary>
    Start = -1,
    Flight,
    Kick,
    Graft,
    Mix,
    SwarmDifference,
    NeighbourDifference,
    Repair,
}

/// <summary>What every move may draw on.</summary>
internal sealed class MoveContext(SearchSpace space, RandomStream random, Findings findings, Leaders leaders, Flock flock)
{
    public SearchSpace Space => space;

    public RandomStream Random => random;

    public Repository Archive => findings.Archive;

    /// <summary>While nothing is feasible, the nearest miss leads.</summary>
    public ReadOnlySpan<double> Leader(bool mayBeWinner, out Score score)
    {
        if (Archive.Count == 0)
        {
            score = findings.NearestMiss.Score(0);
            return findings.NearestMiss.Unit(0);
        }

        int slot = leaders.Choose(mayBeWinner);
        score = new Score(Archive.Objectives(slot), 0);
        return Archive.Unit(slot);
    }

    /// <summary>A random particle's personal best, or a leader if it has none.</summary>
    public ReadOnlySpan<double> PersonalBest() => random.Below(flock.Count) is var n && flock.HasBest(n) ? flock.PersonalBest.Row(n) : Leader(false, out _);
}

/// <summary>One way to turn a leader into a new point. It may leave the unit cube, or change nothing; the search sees to both.</summary>
internal abstract class Move(MoveContext context)
{
    protected MoveContext Context => context;

    protected RandomStream Random { get; } = context.Random;

    protected SearchSpace Space { get; } = context.Space;

    /// <summary><paramref name="x"/> comes in as a copy of the leader.</summary>
    public abstract void Apply(Span<double> x);

    /// <summary>x += factor · (a − b). Labels have no order, so where a's and b's differ, x takes a's with the factor's size as its chance.</summary>
    protected void AddDifference(Span<double> x, double factor, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        if (Space.ChoiceAxes.Length == 0)
        {
            Values.AddDifference(x, factor, a, b);
            return;
        }

        for (int k = 0; k < x.Length; k++)
        {
            x[k] = !Space.IsChoice(k) ? x[k] + (factor * (a[k] - b[k])) : a[k] != b[k] && Random.Chance(Math.Abs(factor)) ? a[k] : x[k];
        }
    }
}
