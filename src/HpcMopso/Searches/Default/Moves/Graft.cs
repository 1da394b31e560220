using HpcMopso.Memory;

namespace HpcMopso.Searches.Default.Moves;

/// <summary>
/// Gives a leader the values that the latest kicks found, so that gains made side by side in different variables add
/// up.
/// </summary>
internal sealed class Graft(MoveContext context) : Move(context)
{
    private const double MostGains = 40;
    private const double Octaves = 1.9;

    public override void Apply(Span<double> x, ref MoveNote note)
    {
        Ring<Gains.Gain> found = Context.Gains.Found;
        int count = Math.Min(found.Count, (int)(MostGains * Random.LogUniform(Octaves)));
        for (int age = count - 1; age >= 0; age--)
        {
            (long axis, double value) = found.Before(age);
            x[(int)axis] = value;
        }
    }
}
