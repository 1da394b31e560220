using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Moves;

/// <summary>
/// Lowers one variable and raises another by as much. Where a limit on some total is active, neither change helps
/// alone.
/// </summary>
internal sealed class Trade(MoveContext context) : Move(context)
{
    /// <summary>How often one of the two goes all the way to its bound.</summary>
    private const double WholeChance = 0.29;
    private const double LogOfLeastShare = -3;

    public override bool Applies
    {
        get
        {
            bool constrained = Space.Region != null || Context.Run.Problem.Constraints.Any(limits => limits.HasLimit);
            return constrained && Space.Domains.Count(domain => domain.IsGraded) > 1;
        }
    }

    public override void Apply(Span<double> x, ref MoveNote note)
    {
        ReadOnlySpan<int> active = Space.ActiveAxes(x);
        int place = Random.Below(active.Length);
        int giver = active[place];
        int taker = active[(place + 1 + Random.Below(active.Length - 1)) % active.Length];
        if (x[giver] == 0 || x[taker] == 1)
        {
            (giver, taker) = (taker, giver);
        }

        double share = Random.Chance(WholeChance) ? 1 : PortableMath.Exp(LogOfLeastShare * Random.Uniform());
        double step = share * Math.Min(x[giver], 1 - x[taker]);
        Space.Change(x, giver, -step, Random);
        Space.Change(x, taker, step, Random);
    }
}
