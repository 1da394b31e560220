namespace HpcMopso.Searches.Default.Moves;

/// <summary>Changes a parent, so that other variables become active. The search gives those their values.</summary>
internal sealed class Switch(MoveContext context) : Move(context)
{
    private const double WidestStep = 0.5;
    private const double Octaves = 3;

    public override bool Applies => Space.Branches != null;

    public override void Apply(Span<double> x, ref MoveNote note)
    {
        note.Axis = Space.Branches!.AnyAxis(x, Random, wantsParent: true);
        Space.Change(x, note.Axis, WidestStep * Random.LogUniform(Octaves) * Random.Bell(), Random);
    }
}
