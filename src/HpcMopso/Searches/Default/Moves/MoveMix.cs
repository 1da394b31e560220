using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Moves;

/// <summary>A move's share of the points.</summary>
/// <param name="Part">What it counts as in an ablation.</param>
/// <param name="Move">The move.</param>
/// <param name="Weight">Its share, before credit is counted.</param>
/// <param name="Floor">What it keeps of that with no credit.</param>
/// <param name="Bonus">Its credit whenever a graft shows that the last digits matter.</param>
internal readonly record struct MoveShare(Part Part, Move Move, double Weight, double Floor, double Bonus = 0);

/// <summary>
/// Shares the points among the moves: each gets its weight times (a floor + its share of the recent credit for each
/// try).
/// </summary>
internal sealed class MoveMix(int swarmSize, MoveShare[] shares)
{
    /// <summary>The share of credit that fades over twenty evaluations.</summary>
    private const double Fading = 0.075;

    /// <summary>The credit for entering the archive, where evicting a member earns 1.</summary>
    private const double Entering = 0.29;

    /// <summary>A step that evicts several members is no timid one, and counts as at least this long.</summary>
    private const double BoldLength = 0.02;

    /// <summary>If a graft does so with a step shorter than this, the last digits matter.</summary>
    private const double TinyLength = 0.0002;

    private readonly double[] _bonuses = Array.ConvertAll(shares, share => share.Bonus);
    private readonly double _decay = PortableMath.Pow(1 - Fading, swarmSize / 20.0);
    private readonly double[] _credit = new double[shares.Length];
    private readonly double[] _tries = new double[shares.Length];
    private readonly double[] _chances = new double[shares.Length];
    private readonly int[] _hands = new int[shares.Length];

    /// <summary>How many of a generation's points each move gets.</summary>
    public ReadOnlySpan<int> Deal(int count, RandomStream random)
    {
        // With this much, credit that has faded for long does not become a denormal number, which is slow.
        const double Trace = 1e-30;
        double total = 1e-12;
        for (int move = 0; move < shares.Length; move++)
        {
            _chances[move] = _credit[move] / (_tries[move] + 1);
            total += _chances[move];
            _credit[move] = (_credit[move] * _decay) + Trace;
            _tries[move] *= _decay;
        }

        for (int move = 0; move < shares.Length; move++)
        {
            _chances[move] = shares[move].Weight * ((shares[move].Floor * total) + _chances[move]);
        }

        random.Deal(count, _chances, _hands);
        return _hands;
    }

    /// <summary>
    /// Gains in the objectives cannot be measured, only counted. Weighting the count by the root of the step's length
    /// keeps timid moves, which nearly always gain a little, from taking every point.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Credit(in MoveNote note, Admission admission, bool nearerFeasible)
    {
        _tries[note.Move]++;
        if (!(admission.Admitted | nearerFeasible))
        {
            return;
        }

        double gain = nearerFeasible ? 1 : Entering + PortableMath.RoughLog2(1 + admission.Evicted);
        bool isBold = admission.Evicted > 1;
        _credit[note.Move] += gain * Math.Sqrt(double.MaxNative(note.Length, isBold ? BoldLength : 0));
        if (isBold && note.Length < TinyLength && shares[note.Move].Part == Part.Graft)
        {
            Dense.AddScaled(_credit, gain, _bonuses);
        }
    }

    public void Persist(StateCodec state)
    {
        state.Items(_credit.AsSpan());
        state.Items(_tries.AsSpan());
        StateCodec.Require(Values.Within(_credit, 0, 1e30) && Values.Within(_tries, 0, 1e30), "a move's credit");
    }
}
