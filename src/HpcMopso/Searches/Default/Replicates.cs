using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Noise;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default;

/// <summary>
/// Chooses what a noisy run evaluates again: the least tried of some members, as in the Rolling Tide of Fieldsend and
/// Everson (2015). They get more of the points the more often it is the noise that decides about a new design.
/// </summary>
internal sealed class Replicates(SearchContext run, Measurements table)
{
    // Their share where all is in doubt. A front that is far along needs finer comparisons, so it grows with the
    // designs tried, and is halfway at this many.
    private const double EarlyShare = 0.15;
    private const double LateShare = 0.8;
    private const double HalfwayDesigns = 2000;

    private const int Tournament = 6;

    /// <summary>Their share until there are enough to gauge the noise, and the least after that.</summary>
    private const double FirstShare = 0.2;
    private const int EnoughToGauge = 8;
    private const double LeastShare = 0.01;

    /// <summary>An admission is in doubt if it would not hold for a design that is this many errors worse.</summary>
    private const double Margin = 2;
    private const double DoubtRate = 0.05;

    /// <summary>Added to what fades, which would otherwise become a slow denormal number.</summary>
    private const double Trace = 1e-9;

    private readonly Rows<int> _chosen = new(run.Heap);
    private readonly Rows<int> _found = new(run.Heap);

    // Of the recent new designs that were admitted, the share that were in doubt.
    private double _doubt;

    /// <summary>Begins a generation of some points, and returns the designs that it repeats in them.</summary>
    public ReadOnlySpan<int> Claim(int count)
    {
        double least = table.Replicates < EnoughToGauge ? FirstShare : LeastShare;
        double maturity = table.Count / (table.Count + HalfwayDesigns);
        double share = Math.Max(least, _doubt * (EarlyShare + ((LateShare - EarlyShare) * maturity)));
        _chosen.Clear();
        for (int left = (int)((share * count) + run.Random.Uniform()); left > 0; left--)
        {
            if ((run.Archive.Count > 0 ? LeastTriedMember() : AnyNearMiss()) is >= 0 and int design)
            {
                _chosen.Add(design);
            }
        }

        return _chosen.All;
    }

    public void Learn(long id, Admission admission)
    {
        int design =
            admission.Admitted ? table.DesignIn(admission.Slot)
            : run.Archive.Count == 0 ? table.DesignOf(id)
            : -1;
        if (design >= 0 && table.Tries(design) == 1)
        {
            _doubt += DoubtRate * ((IsInDoubt(design) ? 1 : Trace) - _doubt);
        }
    }

    public void Persist(StateCodec state)
    {
        _doubt = state.Value(_doubt);
        StateCodec.Require(_doubt is >= 0 and <= 1, "the share of replicates");
    }

    /// <summary>While nothing is feasible, the doubt is whether a design might be.</summary>
    private bool IsInDoubt(int design)
    {
        if (!table.HasSeenNoise)
        {
            return false;
        }

        if (run.Archive.Count == 0)
        {
            return table.Leaning(design, -Margin).Score.Feasible;
        }

        // The design itself covers its worse values.
        Score worse = table.Leaning(design, Margin).Score;
        _found.Clear();
        return !worse.Feasible || !run.Archive.Find<Below>(worse.Objectives, _found, limit: 1);
    }

    /// <summary>It is −1 for one that the precheck rejected.</summary>
    private int AnyNearMiss() => table.DesignOf(run.LeastViolating[run.Random.Below(run.LeastViolating.Count)].Id);

    private int LeastTriedMember()
    {
        int least = AnyMember();
        for (int draw = 1; draw < Tournament; draw++)
        {
            int other = AnyMember();
            least = table.Tries(other) < table.Tries(least) ? other : least;
        }

        return least;
    }

    private int AnyMember() => table.DesignIn(run.Archive.RandomSlot(run.Random));
}
