using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Searches.Paper;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Moves;

/// <summary>
/// The next particle of a swarm that flies exactly as in the paper. It takes part only if the user has changed one of
/// the settings that shape that flight.
/// </summary>
internal sealed class PaperFlight : Move
{
    private const int Particles = 20;
    private readonly PaperSearch? _swarm;
    private readonly Proposal _flown;
    private int _given = Particles;
    private bool _hasBegun;

    public PaperFlight(MoveContext context)
        : base(context)
    {
        SearchContext run = context.Run with { Settings = context.Run.Settings with { SwarmSize = Particles } };
        _swarm = run.Settings.ShapesTheFlight ? new PaperSearch(run) : null;
        _flown = new Proposal(run.Heap, Space.Axes, slot: 0, Particles);
        _flown.Units.Filled(Applies ? Particles : 0);
    }

    public override bool Applies => _swarm != null;

    public override void Apply(Span<double> x, ref MoveNote note)
    {
        if (!_hasBegun)
        {
            _swarm!.Start(_flown, given: 0);
            (_hasBegun, _given) = (true, 0);
        }
        else if (_given == Particles)
        {
            _swarm!.Propose(_flown);
            _given = 0;
        }

        note.Serial = _given;
        _flown[_given++].CopyTo(x);
    }

    public override void Review(in MoveNote note, int noteIndex, in Observation result, in Score leader) =>
        _swarm!.Learn(_flown, (int)((ulong)note.Serial % Particles), result, Admission.Refused);

    public override void Persist(StateCodec state)
    {
        _hasBegun = state.Flag(_hasBegun);
        _given = state.Index(_given, Particles + 1);
        state.Items(_flown.Units.All);
        StateCodec.Require(Values.InUnitCube(_flown.Units.All), "a particle");
        _swarm!.Persist(state, []);
    }
}
