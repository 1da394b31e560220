using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Searches.Default.Strategy;

namespace HpcMopso.Searches.Default.Moves;

/// <summary>
/// The next point of an evolution strategy that descends from a leader. After some generations it starts from another,
/// and keeps the size and the shape of the steps that it has learnt.
/// </summary>
internal sealed class LearntStep(MoveContext context) : LeaderMove(context)
{
    private const double FirstStep = 0.2;
    private const int Generations = 12;
    private const int Offspring = 9;
    private const int RankedMembers = 64;
    private readonly EvolutionStrategy _strategy = new(context.Run, RankedMembers);

    // For each pending point: the descent that its point is a sample of, or 0.
    private readonly PointNotes<int> _descents = new(context.Run.Heap, 1);
    private int _descent;

    public override string Name => "learnt step";

    public override bool Applies => _strategy.Axes > 0;

    public override bool MayFollowWinner => false;

    public override void Apply(Span<double> x)
    {
        _strategy.Advance();
        if (_descent == 0 || _strategy.Generation >= Generations)
        {
            _strategy.Place(x, _descent == 0 ? FirstStep : _strategy.StepSize, Offspring);
            _descent = (_descent % int.MaxValue) + 1;
        }

        _descents[Context.NoteIndex][0] = _strategy.Next(x) ? _descent : 0;
    }

    public override void Review(int noteIndex, in Observation result, in Score leader)
    {
        if (_descents.Take(noteIndex) == _descent)
        {
            _strategy.Take(result);
        }
    }

    /// <summary>It starts from its own mean, which may be far from the leader.</summary>
    public override double LengthOf(double distance) => _strategy.StepSize * Math.Sqrt(_strategy.Axes);

    public override void Persist(StateCodec state)
    {
        _descent = state.Value(_descent);
        _strategy.Persist(state);
    }

    public override void PersistNotes(StateCodec state, int first, int count) => _descents.Persist(state, first, count);
}
