using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Searches;

namespace HpcMopso.Storage.Version1.Search;

/// <summary>
/// The default search of release 0.1.0. Its journals do not list the points that were outstanding, so it is kept to
/// find them again. It is frozen, with its own copy of each part in this folder, and a golden test holds its points.
/// </summary>
internal sealed class Revision1 : ISearch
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

    public Revision1(SearchContext run)
    {
        _run = run;
        _particles = new ParticleRows(run.Heap, run.SwarmSize, run.Space.Axes, run.Objectives);
        _leaders = new Leaders(run.Heap, run.Objectives, run.Archive, run.Random);
        _context = new MoveContext(run, _leaders, _particles);
        (Move Move, double Weight)[] shares =
        [
            (new FlightMove(_context), 1),
            (new Kick(_context), 3),
            (new Graft(_context), 0.5),
            (new Crossover(_context), 0.75),
            (new SwarmDifference(_context), 0.6),
            (new NeighbourDifference(_context), 0.9),
            (new Repair(_context), 2.5),
        ];
        _moves = Array.ConvertAll(shares, share => share.Move);
        _flight = (FlightMove)_moves[FlightMove.Index];
        _kick = (Kick)_moves[FlightMove.Index + 1];
        _learningFromAll = Array.FindAll(_moves, move => move.LearnsFromAll);
        _mix = new MoveMix(run.SwarmSize, shares);
    }

    public static SearchKind Kind { get; } = new(new SearchStamp("default", 1), run => new Revision1(run));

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
            if (index == FlightMove.Index)
            {
                _flight.Flyers.Add(n);
                continue;
            }

            var move = (LeaderMove)_moves[index];
            ReadOnlySpan<double> leader = _context.Leader(move.MayFollowWinner, out Score score);
            notes.Leaders[n] = score;
            proposal.Rivals[n] = _context.LastLeader;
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

        notes.Clear(row);
    }

    public void TakeOver() => _run.Random.Fill(_particles.Position.All);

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
        int axis = _moves[move].Axis;
        double squaredLength = Confine(x, axis, origin);
        if (squaredLength == 0)
        {
            _kick.Apply(x);
            axis = _kick.Axis;
            squaredLength = Confine(x, axis, origin);
        }

        return new MoveNote(move, axis, Math.Sqrt(squaredLength));
    }

    /// <summary>Returns the step's squared length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Confine(Span<double> x, int axis, ReadOnlySpan<double> origin) =>
        axis == MoveNote.NoAxis ? _run.Space.ConfineStep(x, origin) : _run.Space.ConfineStep(x, origin, axis);
}
