using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Moves;

/// <summary>
/// Changes one variable by that variable's own step, which shrinks to the last digits and then starts wide again. A
/// step that beats the leader
/// grows and keeps its direction. Any other turns round. It shrinks if it lost, and grows if it changed nothing, so as
/// to leave a flat stretch.
/// </summary>
internal sealed class FineKick(MoveContext context) : Move(context)
{
    private const double WidestStep = 0.5;
    private const double NarrowestStep = 1e-17;
    private const double Growth = 1.6;
    private const double FlatGrowth = 0.34;
    private const double Jitter = 0.45;

    // A long step may yet find another basin, so it shrinks more slowly than a small one.
    private const double SmallStep = 0.0039;
    private const double Shrinkage = 0.47;
    private const double SmallShrinkage = 0.84;

    // By axis, with the sign of its next direction.
    private readonly Rows<double> _steps = new Rows<double>(context.Run.Heap).Filled(
        context.Run.Space.Axes,
        WidestStep
    );

    public override bool Applies => Space.HasGraded;

    public override void Apply(Span<double> x, ref MoveNote note)
    {
        note.Axis = AnyAxis(x);
        ref double step = ref _steps[note.Axis];
        Space.Change(x, note.Axis, step * (1 + (Jitter * Random.Signed())), Random);
        step = -step;
    }

    public override void Review(in MoveNote note, int noteIndex, in Observation result, in Score leader)
    {
        ref double step = ref _steps[Math.Max(0, note.Axis)];
        double shrinkage = Math.Abs(step) < SmallStep ? SmallShrinkage : Shrinkage;

        // By whether it is as good as the leader, plus twice whether the leader is as good as it.
        ReadOnlySpan<double> factors = [1, -1 - Growth, 1 / (1 + shrinkage), 1 + FlatGrowth];
        int outcome = (result.Score.IsAsGoodAs(leader) ? 1 : 0) + (leader.IsAsGoodAs(result.Score) ? 2 : 0);
        step *= factors[outcome];
        if (Math.Abs(step) is < NarrowestStep or > WidestStep)
        {
            step = double.CopySign(WidestStep, step);
        }
    }

    public override void Persist(StateCodec state)
    {
        state.Items(_steps.All);
        StateCodec.Require(Values.Within(_steps.All, -WidestStep, WidestStep), "a step size");
    }
}
