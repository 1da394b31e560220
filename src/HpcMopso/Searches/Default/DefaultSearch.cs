using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Problems;
using HpcMopso.Searches.Default.Moves;

namespace HpcMopso.Searches.Default;

/// <summary>
/// The recommended search. Each turn a particle either flies as in the paper, or tries one move on a leader from the
/// archive. Row n of a proposal is particle n's turn. Objective values are only ever compared.
/// </summary>
internal sealed class DefaultSearch : ISearch
{
    private readonly SearchContext _run;
    private readonly ParticleRows _particles;
    private readonly Leaders _leaders;
    private readonly Kick _kick;
    private readonly FlightMove _flight;
    private readonly Move[] _moves;
    private readonly Move[] _learningFromAll;
    private readonly MoveMix _mix;
    private readonly MoveContext _context;

    // By the slot of their proposal.
    private readonly List<MoveNotes> _notes = [];

    /// <param name="run">The run to search.</param>
    /// <param name="without">The name of a move that gets no turn, to measure what it is worth.</param>
    public DefaultSearch(SearchContext run, string? without = null)
    {
        _run = run;
        _particles = new ParticleRows(run.Heap, run.SwarmSize, run.Space.Axes, run.Objectives);
        _leaders = new Leaders(run.Heap, run.Objectives, run.Archive, run.Random);
        _context = new MoveContext(run, _leaders, _particles);
        _kick = new Kick(_context);
        _flight = new FlightMove(_context);
        _moves =
        [
            _flight,
            _kick,
            new Graft(_context),
            new Crossover(_context),
            new SwarmDifference(_context),
            new NeighbourDifference(_context),
            new Repair(_context),
        ];
        _learningFromAll = Array.FindAll(_moves, move => move.LearnsFromAll);
        _mix = new MoveMix(run.SwarmSize, [.. _moves.Select(move => move.Name == without ? 0 : move.Weight)]);
    }

    public static SearchKind Kind { get; } = new(new SearchStamp("default", 1), run => new DefaultSearch(run));

    public IReadOnlyList<Move> Moves => _moves;

    public void Start(Proposal proposal, int given)
    {
        MoveNotes notes = NotesOf(proposal);
        for (int n = 0; n < proposal.Count; n++)
        {
            if (n >= given)
            {
                _run.Random.Fill(proposal[n]);
            }

            proposal[n].CopyTo(_particles.Position.Row(n));
            notes.Moves[n] = MoveNote.Placed;
        }
    }

    public void Propose(Proposal proposal)
    {
        MoveNotes notes = NotesOf(proposal);
        _mix.BeginGeneration();
        _flight.Flyers.Clear();
        if (_run.Archive.Count > 0)
        {
            _leaders.Refresh();
        }

        for (int n = 0; n < proposal.Count; n++)
        {
            int index = _mix.Draw(_run.Random);
            if (_moves[index] == _flight)
            {
                _flight.Flyers.Add(n);
                continue;
            }

            var move = (LeaderMove)_moves[index];
            ReadOnlySpan<double> leader = _context.Leader(move.MayFollowWinner, out Score score);
            notes.Leaders[n] = score;
            leader.CopyTo(proposal[n]);
            move.Apply(proposal[n]);
            notes.Moves[n] = Settle(proposal[n], index, leader);
        }

        _flight.Fly(proposal);
        foreach (int n in _flight.Flyers.All)
        {
            notes.Moves[n] = Settle(proposal[n], FlightMove.Index, _particles.Position.Row(n));
            proposal[n].CopyTo(_particles.Position.Row(n));
        }
    }

    public void Learn(Proposal proposal, int row, in Observation result, Admission admission)
    {
        MoveNotes notes = _notes[proposal.Slot];
        MoveNote note = notes.Moves[row];
        bool fromLeader = note.Move > FlightMove.Index;
        bool beatLeader = fromLeader && result.Score.Dominates(notes.Leaders[row]);
        Observe(result, admission, beatLeader ? note : MoveNote.Placed);
        if (note.Move != MoveNote.Placed.Move)
        {
            _mix.Credit(note.Move, note.Length, admission, nearerFeasible: beatLeader && _run.Archive.Count == 0);
        }

        if (fromLeader)
        {
            _particles.Consider(row, result.Unit, result.Score);
        }
        else
        {
            _particles.Land(row, result.Unit, result.Score);
        }
    }

    public void TakeOver() => _run.Random.Fill(_particles.Position.All);

    public void Adopt(in Observation result)
    {
        Observe(result, Admission.Refused, MoveNote.Placed);
        _particles.Land((int)((ulong)result.Id % (uint)_particles.Count), result.Unit, result.Score);
    }

    public void Persist(StateCodec state, IReadOnlyList<Proposal> pending)
    {
        _particles.Persist(state);
        _leaders.Persist(state);
        _mix.Persist(state);
        foreach (Move move in _moves)
        {
            move.Persist(state);
        }

        foreach (Proposal proposal in pending)
        {
            NotesOf(proposal).Persist(state, _moves.Length, _run.Space.Axes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Observe(in Observation result, Admission admission, MoveNote success)
    {
        if (result.Score.Feasible)
        {
            _leaders.Observe(result.Id, result.Score.Objectives, admission);
        }

        foreach (Move move in success.Move == MoveNote.Placed.Move ? _learningFromAll : _moves)
        {
            move.Learn(result, success);
        }
    }

    private MoveNotes NotesOf(Proposal proposal)
    {
        while (_notes.Count <= proposal.Slot)
        {
            _notes.Add(new MoveNotes(_run.Heap, _run.SwarmSize, _run.Objectives));
        }

        return _notes[proposal.Slot];
    }

    /// <summary>Brings a new point into the space, and kicks it if it has not left its origin.</summary>
    private MoveNote Settle(Span<double> x, int move, ReadOnlySpan<double> origin)
    {
        SearchSpace space = _run.Space;
        space.Confine(x);
        double squaredLength = space.SquaredDistance(x, origin);
        bool kicked = _moves[move] == _kick;
        if (squaredLength == 0)
        {
            _kick.Apply(x);
            space.Confine(x);
            squaredLength = space.SquaredDistance(x, origin);
            kicked = true;
        }

        return new MoveNote(move, kicked ? _kick.Axis : MoveNote.NoAxis, Math.Sqrt(squaredLength));
    }
}
