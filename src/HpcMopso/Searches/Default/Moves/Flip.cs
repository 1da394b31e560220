using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Problems.Domains;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Moves;

/// <summary>
/// For many variables of two values: sets one, clears one, or does both; or moves a whole share of them one way. Set
/// and clear ones are drawn apart, so a sparse point stays sparse. Each has a rating, learnt from whether setting it
/// helped the objectives and the constraints, and well-rated ones are set more often.
/// </summary>
internal sealed class Flip : Move
{
    private const int LeastBits = 4;
    private const int None = -1;
    private const int ForObjectives = 0;
    private const int ForConstraints = 1;
    private const double Clear = 0.25;
    private const double Set = 0.75;
    private const double SwapChance = 0.8;
    private const double LearningRate = 0.18;

    /// <summary>A bit is the best of up to e^this rivals; or, so that all get rated, any.</summary>
    private const double LogOfMostRivals = 4.5;
    private const double AnyBitChance = 0.2;
    private const int MostRivalsInBulk = 4;

    /// <summary>Moving many bits mostly serves to find the share of set ones that is feasible.</summary>
    private const double BulkChance = 0.04;
    private const double InfeasibleBulkChance = 0.6;

    // The axes of the bits, and by bit its ratings for the objectives and for the constraints.
    private readonly int[] _axes;
    private readonly Rows<double> _ratings;

    // The leader's set bits, and after them its clear ones.
    private readonly int[] _sorted;
    private readonly bool[] _isActive;
    private readonly Constraint[] _constraints;

    // For each pending point: the bit that was set and the one that was cleared; and the leader's constraint values.
    private readonly PointNotes<int> _flipped;
    private readonly PointNotes<double> _before;

    public Flip(MoveContext context)
        : base(context)
    {
        _axes =
        [
            .. Space
                .Discrete.Where(domain =>
                    domain is SubsetDomain or (IntegerDomain { Size: 2 } and not LogIntegerDomain)
                )
                .SelectMany(domain => domain.AllAxes),
        ];
        _sorted = new int[_axes.Length];
        _isActive = [.. Enumerable.Repeat(true, Space.Axes)];
        _constraints = [.. context.Run.Problem.Constraints];
        _ratings = new Rows<double>(context.Run.Heap, 2).Filled(_axes.Length);
        _flipped = new PointNotes<int>(context.Run.Heap, 2);
        _before = new PointNotes<double>(context.Run.Heap, _constraints.Length);
    }

    public override bool Applies => _axes.Length >= LeastBits;

    public override void Apply(Span<double> x, ref MoveNote note)
    {
        (int ones, int firstClear) = Partition(x);
        Span<int> set = _sorted.AsSpan(0, ones);
        Span<int> clear = _sorted.AsSpan(firstClear);
        Span<int> flipped = _flipped[Context.NoteIndex];
        flipped.Fill(None);
        int rivals = Random.Chance(AnyBitChance) ? 1 : (int)PortableMath.Exp(LogOfMostRivals * Random.Uniform());
        bool setting = Random.Chance(0.5);
        if (Random.Chance(Archive.Count == 0 ? InfeasibleBulkChance : BulkChance))
        {
            FlipMany(x, setting ? clear : set, Math.Min(rivals, MostRivalsInBulk), setting);
            return;
        }

        bool swap = Random.Chance(SwapChance);
        flipped[0] = swap || setting ? FlipOne(x, clear, rivals, setting: true) : None;
        flipped[1] = swap || !setting ? FlipOne(x, set, rivals, setting: false) : None;
        Context.LeaderConstraints.CopyTo(_before[Context.NoteIndex]);
    }

    /// <summary>A swap is a match between two bits, rated as in Elo's system.</summary>
    public override void Review(in MoveNote note, int noteIndex, in Observation result, in Score leader)
    {
        Span<int> flipped = _flipped[noteIndex];
        bool isMatch = flipped[0] != None && flipped[1] != None && result.Score.Violation <= Score.MostViolation;
        if (isMatch && leader.Feasible)
        {
            Rate(ForObjectives, flipped[0], flipped[1], Gain(leader.Objectives, result.Score.Objectives));
        }

        if (isMatch)
        {
            Rate(ForConstraints, flipped[0], flipped[1], Relief(_before[noteIndex], result.Constraints));
        }

        flipped.Clear();
        _before[noteIndex].Clear();
    }

    public override void Persist(StateCodec state)
    {
        state.Items(_ratings.All);
        StateCodec.Require(Values.Within(_ratings.All, -1e30, 1e30), "a rating");
    }

    public override void PersistNotes(StateCodec state, int first, int count)
    {
        Span<int> flipped = _flipped.Persist(state, first, count);
        StateCodec.Require(!flipped.ContainsAnyExceptInRange(None, _axes.Length - 1), "a flipped bit");
        _before.Persist(state, first, count);
    }

    /// <summary>1 if a value fell, −1 if it rose, and otherwise 0.</summary>
    private static double Verdict(double before, double after) => (after < before ? 1 : 0) - (after > before ? 1 : 0);

    private static double Gain(ReadOnlySpan<double> before, ReadOnlySpan<double> after)
    {
        double gain = 0;
        for (int d = 0; d < before.Length; d++)
        {
            gain += Verdict(before[d], after[d]) / before.Length;
        }

        return gain;
    }

    /// <summary>Only a constraint with one limit has a better side.</summary>
    private double Relief(ReadOnlySpan<double> before, ReadOnlySpan<double> after)
    {
        double relief = 0;
        for (int j = 0; j < before.Length; j++)
        {
            int upper = double.IsFinite(_constraints[j].Upper) ? 1 : 0;
            int lower = double.IsFinite(_constraints[j].Lower) ? 1 : 0;
            relief += (upper - lower) * Verdict(before[j], after[j]) / before.Length;
        }

        return relief;
    }

    private void Rate(int aspect, int added, int dropped, double verdict)
    {
        ref double first = ref _ratings.Row(added)[aspect];
        ref double second = ref _ratings.Row(dropped)[aspect];
        double surprise = verdict - Math.Clamp(first - second, -1, 1);
        first += LearningRate * surprise;
        second -= LearningRate * surprise;
    }

    /// <summary>Returns where the set bits end and the clear ones begin. Inactive ones are neither.</summary>
    private (int Ones, int FirstClear) Partition(ReadOnlySpan<double> x)
    {
        Space.Branches?.Mark(x, _isActive);
        int ones = 0;
        int firstClear = _sorted.Length;
        for (int bit = 0; bit < _axes.Length; bit++)
        {
            if (_isActive[_axes[bit]])
            {
                _sorted[x[_axes[bit]] > 0.5 ? ones++ : --firstClear] = bit;
            }
        }

        return (ones, firstClear);
    }

    /// <summary>From one bit to most of them, with every order of magnitude as likely.</summary>
    private void FlipMany(Span<double> x, ReadOnlySpan<int> bits, int rivals, bool setting)
    {
        int count = bits.IsEmpty ? 0 : (int)PortableMath.Pow(bits.Length, Random.Uniform());
        for (int i = 0; i < count; i++)
        {
            FlipOne(x, bits, rivals, setting);
        }
    }

    /// <summary>Sets the best of some rivals, or clears the worst, and returns which.</summary>
    private int FlipOne(Span<double> x, ReadOnlySpan<int> bits, int rivals, bool setting)
    {
        int chosen = None;
        double best = double.NegativeInfinity;
        for (int rival = 0; rival < rivals && !bits.IsEmpty; rival++)
        {
            int bit = bits[Random.Below(bits.Length)];
            double rating = _ratings.Row(bit)[ForObjectives] + _ratings.Row(bit)[ForConstraints];
            double merit = setting ? rating : -rating;
            chosen = merit > best ? bit : chosen;
            best = Math.Max(best, merit);
        }

        if (chosen != None)
        {
            x[_axes[chosen]] = setting ? Set : Clear;
        }

        return chosen;
    }
}
