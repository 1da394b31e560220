using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Moves;

/// <summary>Changes one variable.</summary>
/// <param name="context">What it draws on.</param>
/// <param name="echoes">
/// Whether it repeats the length of a step that worked: the gap between two basins tends to recur, in other variables
/// too. Otherwise the step has any scale from the whole range down.
/// </param>
internal sealed class Kick(MoveContext context, bool echoes) : Move(context)
{
    private const double WidestScale = 0.45;
    private const double Octaves = 3.9;
    private const double EchoBlur = 0.034;

    /// <summary>
    /// A variable may matter only in a sliver beside a bound, so some kicks land there, at any depth.
    /// </summary>
    private const double SliverChance = 0.27;

    /// <summary>The distance from the bound is the range, halved from once up to this many times.</summary>
    private const double MostHalvings = 256;

    public override bool Applies => !echoes || Space.HasGraded;

    public override void Apply(Span<double> x, ref MoveNote note)
    {
        note.Axis = AnyAxis(x);
        double spread = Random.Uniform();
        if (echoes && Context.Gains.Steps.Count > 0)
        {
            double length = Random.Any(Context.Gains.Steps) * (1 + (EchoBlur * spread * Random.Bell()));
            Space.Change(x, note.Axis, double.CopySign(length, Random.Signed()), Random);
        }
        else if (Random.Chance(SliverChance) && double.IsInfinity(Space.SizeOf(note.Axis)))
        {
            double halvings = MostHalvings * Random.LogUniform(PortableMath.RoughLog2(MostHalvings));
            x[note.Axis] = Math.Abs(Random.Below(2) - PortableMath.RoughlyHalved(halvings));
        }
        else
        {
            Space.Change(x, note.Axis, WidestScale * Random.LogUniform(Octaves * spread) * Random.Bell(), Random);
        }
    }
}
