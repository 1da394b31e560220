namespace HpcMopso;

/// <summary>Shares the turns among the moves: each gets its prior weight times (a floor + its share of the recent credit for each try).</summary>
internal sealed class MoveMix
{
    public const int Kinds = (int)MoveKind.Repair + 1;
    private const double Floor = 0.04, AdmissionCredit = 0.4;

    /// <summary>Credit fades by this much over twenty evaluations.</summary>
    private const double Fading = 0.85;

    private readonly double[] _priors = [.. Priors], _credit = new double[Kinds], _tries = new double[Kinds], _bounds = new double[Kinds];
    private readonly double _decay;

    public MoveMix(int swarmSize, bool constrained)
    {
        _decay = PortableMath.Pow(Fading, swarmSize / 20.0);
        _priors[(int)MoveKind.Repair] *= constrained ? 1 : 0;
    }

    /// <summary>By <see cref="MoveKind"/>. Only the ablation benchmark changes them.</summary>
    public static double[] Priors { get; set; } = [1, 3, 0.5, 0.75, 0.6, 0.9, 2.5];

    public void BeginGeneration()
    {
        double total = 1e-12, sum = 0;
        for (int kind = 0; kind < Kinds; kind++)
        {
            total += _bounds[kind] = _credit[kind] / (_tries[kind] + 1);
        }

        for (int kind = 0; kind < Kinds; kind++)
        {
            _bounds[kind] = sum += _priors[kind] * (Floor + (_bounds[kind] / total));
            _credit[kind] *= _decay;
            _tries[kind] *= _decay;
        }
    }

    public MoveKind Draw(RandomStream random)
    {
        double[] bounds = _bounds;
        double draw = random.Uniform() * bounds[^1];
        int kind = 0;
        for (int i = 0; i < bounds.Length - 1; i++)
        {
            kind += draw >= bounds[i] ? 1 : 0;
        }

        return (MoveKind)kind;
    }

    /// <summary>
    /// Gains in the objectives cannot be measured, only counted. Weighting the count by the root of the step's length keeps
    /// timid moves, which nearly always gain a little, from taking every turn.
    /// </summary>
    public void Credit(MoveKind kind, double length, Admission admission, bool nearerFeasible)
    {
        double gain = (admission.Admitted ? AdmissionCredit : 0) + (nearerFeasible ? 1 : 0)
            + (admission.Evicted <= 1 ? admission.Evicted : PortableMath.Log(1 + admission.Evicted) * 1.4426950408889634);
        _credit[(int)kind] += gain * Math.Sqrt(length);
        _tries[(int)kind]++;
    }

    public void Persist(StateCodec state)
    {
        state.Items(_credit.AsSpan());
        state.Items(_tries.AsSpan());
        StateCodec.Require(Values.Within(_credit, 0, 1e30) && Values.Within(_tries, 0, 1e30), "a move's credit");
    }
}
