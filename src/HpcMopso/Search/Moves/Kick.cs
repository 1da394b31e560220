namespace HpcMopso;

/// <summary>
/// Changes one variable. The step is Laplace noise of any scale from the whole range down to a hundredth of it, or the echo of
/// a step that worked: the gap between two basins tends to recur, in other variables too.
/// </summary>
internal sealed class Kick(NativeHeap heap, MoveContext context) : Move(context)
{
    private const double WidestScale = 0.9, LogOfScaleRange = -4.6, EchoChance = 0.35, EchoBlur = 0.18;

    /// <summary>Shorter steps are remembered less often, in proportion, or fine-tuning would crowd out the long ones.</summary>
    private const double MemorableStep = 0.025;

    private readonly Ring<double> _echoes = new(heap, 32);

    /// <summary>The variable that the last kick changed.</summary>
    public int Axis { get; private set; }

    public override void Apply(Span<double> x)
    {
        int k = Axis = Random.Below(x.Length);
        double u = Random.Uniform();
        double step = _echoes.Count > 0 && Random.Chance(EchoChance)
            ? double.CopySign(_echoes.Any(Random) * PortableMath.Exp(EchoBlur * u * u * Random.Laplace()), Random.Signed())
            : WidestScale * PortableMath.Exp(LogOfScaleRange * u * Random.Uniform()) * Random.Laplace();
        x[k] = Space.Levels(k) > 0 ? Space.Change(k, x[k], step, Random) : x[k] == 0 ? Math.Abs(step) : x[k] == 1 ? 1 - Math.Abs(step) : x[k] + step;
    }

    /// <summary>Hears of a kick that beat its leader.</summary>
    public void Remember(double length)
    {
        if (Random.Chance(length / MemorableStep))
        {
            _echoes.Push()[0] = Math.Min(length, 1);
        }
    }

    public void Persist(StateCodec state)
    {
        _echoes.Persist(state);
        StateCodec.Require(Values.InUnitCube(_echoes.All), "an echo");
    }
}
