using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Storage.Version1.Search;

/// <summary>
/// Changes one variable. The step is Laplace noise of any scale from the whole range down to a hundredth of it, or the
/// echo of a step that worked: the gap between two basins tends to recur, in other variables too.
/// </summary>
internal sealed class Kick(MoveContext context) : LeaderMove(context)
{
    private const double WidestScale = 0.9;
    private const double LogOfScaleRange = -4.6;
    private const double EchoChance = 0.35;
    private const double EchoBlur = 0.18;

    /// <summary>
    /// Shorter steps are remembered less often, in proportion, or fine-tuning would crowd out the long ones.
    /// </summary>
    private const double MemorableStep = 0.025;

    private readonly Ring<double> _echoes = new(context.Run.Heap, 32);

    public override void Apply(Span<double> x)
    {
        Axis = Random.Below(x.Length);
        double spread = Random.Uniform();
        double step = WillEcho() ? EchoedStep(spread) : FreshStep(spread);
        Space.Change(x, Axis, step, Random);
    }

    public override void Learn(in Observation result, MoveNote success)
    {
        if (success.Axis == MoveNote.NoAxis)
        {
            return;
        }

        if (Random.Chance(success.Length / MemorableStep))
        {
            _echoes.Push()[0] = Math.Min(success.Length, 1);
        }
    }

    public override void Persist(StateCodec state)
    {
        _echoes.Persist(state);
        StateCodec.Require(Values.InUnitCube(_echoes.All), "an echo");
    }

    private bool WillEcho()
    {
        if (_echoes.Count == 0)
        {
            return false;
        }

        return Random.Chance(EchoChance);
    }

    private double EchoedStep(double spread)
    {
        double echo = Random.Any(_echoes);
        double blur = PortableMath.Exp(EchoBlur * spread * spread * Random.Laplace());
        return double.CopySign(echo * blur, Random.Signed());
    }

    private double FreshStep(double spread)
    {
        double scale = WidestScale * PortableMath.Exp(LogOfScaleRange * spread * Random.Uniform());
        return scale * Random.Laplace();
    }
}
