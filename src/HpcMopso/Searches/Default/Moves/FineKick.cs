using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Moves;

/// <summary>
/// Changes one variable by that variable's own step. A step that beats the leader grows and keeps its direction; any
/// other turns round, and shrinks if it lost. Once it is small, any size down to the last digits is probed now and
/// then.
/// </summary>
internal sealed class FineKick(MoveContext context) : LeaderMove(context)
{
    private const double Widest = 0.5;
    private const double Narrowest = 1e-15;
    private const double Growth = 2;
    private const double Shrinkage = 0.77;
    private const double Small = 0.001;
    private const double ProbeChance = 0.15;

    // By axis, with the sign of its next direction.
    private readonly Rows<double> _steps = new Rows<double>(context.Run.Heap).Filled(context.Run.Space.Axes, Widest);
    private readonly PointNotes<Attempt> _attempts = new(context.Run.Heap, 1);

    public override string Name => "fine kick";

    public override bool Applies => Space.Domains.Any(domain => domain.IsGraded);

    public override void Apply(Span<double> x)
    {
        // The axis with the larger step has more to gain.
        int first = Random.Below(x.Length);
        int second = Random.Below(x.Length);
        Axis = Math.Abs(_steps[second]) > Math.Abs(_steps[first]) ? second : first;

        double step = _steps[Axis];
        double probe = Math.Abs(step) < Small ? Probe() : 0;
        _steps[Axis] = -step;
        _attempts[Context.NoteIndex][0] = new Attempt(Axis, probe);
        Space.Change(x, Axis, double.CopySign((probe > 0 ? probe : step) * Random.Bell(), step), Random);
    }

    public override void Review(int noteIndex, in Observation result, in Score leader)
    {
        (long axis, double probe) = _attempts.Take(noteIndex);
        ref double step = ref _steps[(int)axis];
        if (result.Score.Dominates(leader))
        {
            step = double.CopySign(Math.Min(Widest, Growth * Math.Max(Math.Abs(step), probe)), -step);
        }
        else if (probe == 0 && leader.Dominates(result.Score))
        {
            step = double.CopySign(Math.Max(Narrowest, Shrinkage * Math.Abs(step)), step);
        }
    }

    public override void Persist(StateCodec state)
    {
        state.Items(_steps.All);
        StateCodec.Require(Values.Within(_steps.All, -Widest, Widest), "a step size");
    }

    public override void PersistNotes(StateCodec state, int first, int count)
    {
        foreach ((long axis, double probe) in _attempts.Persist(state, first, count))
        {
            StateCodec.Require(axis >= 0 && axis < Math.Max(1, Space.Axes) && probe is >= 0 and <= 1, "a fine kick");
        }
    }

    private double Probe() => Random.Chance(ProbeChance) ? PortableMath.Pow(Narrowest, Random.Uniform()) : 0;

    /// <summary>
    /// The probe is a size, or 0 for the axis's own. Both fields are 64 bits wide, so that no padding reaches a
    /// checkpoint.
    /// </summary>
    private readonly record struct Attempt(long Axis, double Probe);
}
