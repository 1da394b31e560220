using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Searches.Default.Moves;

namespace HpcMopso.Searches.Default;

/// <summary>
/// Particles round an archive. In each generation a particle either flies as in the paper, or tries one move on a
/// leader. Row n of a proposal is particle n's.
/// </summary>
internal sealed class Population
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

    /// <param name="run">The run, or a view of it with another archive.</param>
    /// <param name="leaders">Chooses among the members of that archive.</param>
    /// <param name="moves">Makes the moves. The flight must be first, and the kick second.</param>
    public Population(SearchContext run, Leaders leaders, Func<MoveContext, MoveShare[]> moves)
    {
        _run = run;
        _particles = new ParticleRows(run.Heap, run.SwarmSize, run.Space.Axes, run.Objectives);
        _leaders = leaders;
        _context = new MoveContext(run, _leaders, _particles);
        MoveShare[] shares = moves(_context);
        _moves = Array.ConvertAll(shares, share => share.Move);
        _flight = (FlightMove)_moves[FlightMove.Index];
        _kick = (Kick)_moves[FlightMove.Index + 1];
        _learningFromAll = Array.FindAll(_moves, move => move.LearnsFromAll);
        _mix = new MoveMix(run.SwarmSize, shares);
    }

    public IEnumerable<string> MoveNames => _moves.Select(move => move.Name);

    /// <summary>
    /// Places the particles of some rows: at random, but where they are in the first <paramref name="given"/>.
    /// </summary>
    public void Start(Proposal proposal, ReadOnlySpan<int> rows, int given)
    {
        MoveNotes notes = NotesOf(proposal);
        foreach (int n in rows)
        {
            if (n >= given)
            {
                _run.Random.Fill(proposal[n]);
            }

            proposal[n].CopyTo(_particles.Position.Row(n));
            notes.Moves[n] = MoveNote.Placed;
        }
    }

    public void Propose(Proposal proposal, ReadOnlySpan<int> rows)
    {
        MoveNotes notes = NotesOf(proposal);
        _mix.BeginGeneration();
        _flight.Flyers.Clear();
        if (_run.Archive.Count > 0)
        {
            _leaders.Refresh();
        }

        foreach (int n in rows)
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
            _context.NoteIndex = proposal.NoteIndex(n);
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

    /// <summary>
    /// Takes the result of one of its own rows, and returns the length of its step if that beat its leader.
    /// </summary>
    public double Learn(Proposal proposal, int row, in Observation result, Admission admission)
    {
        MoveNotes notes = _notes[proposal.Slot];
        MoveNote note = notes.Moves[row];
        bool fromLeader = note.Move > FlightMove.Index;
        bool beatLeader = fromLeader && result.Score.Dominates(notes.Leaders[row]);
        Learn(result, admission, beatLeader ? note : MoveNote.Placed);
        if (note.Move != MoveNote.Placed.Move)
        {
            _mix.Credit(note.Move, note.Length, admission, nearerFeasible: beatLeader && _run.Archive.Count == 0);
        }

        if (fromLeader)
        {
            _moves[note.Move].Review(proposal.NoteIndex(row), result, notes.Leaders[row]);
            _particles.Consider(row, result.Unit, result.Score);
        }
        else
        {
            _particles.Land(row, result.Unit, result.Score);
        }

        notes.Clear(row);
        return beatLeader ? note.Length : 0;
    }

    /// <summary>Learns of a result that came from elsewhere.</summary>
    public void Learn(in Observation result, Admission admission) => Learn(result, admission, MoveNote.Placed);

    /// <summary>The move that made a pending row, if one did.</summary>
    public Move? MoveOf(Proposal proposal, int row) => _moves.ElementAtOrDefault(_notes[proposal.Slot].Moves[row].Move);

    public void Scatter() => _run.Random.Fill(_particles.Position.All);

    /// <summary>Puts one of the particles on a result that came from elsewhere.</summary>
    public void Land(in Observation result) =>
        _particles.Land((int)((ulong)result.Id % (uint)_particles.Count), result.Unit, result.Score);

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
            foreach (Move move in _moves)
            {
                move.PersistNotes(state, proposal.NoteIndex(0), _run.SwarmSize);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Learn(in Observation result, Admission admission, MoveNote success)
    {
        if (result.Score.Feasible)
        {
            _leaders.Learn(result.Id, result.Score.Objectives, admission);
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

        return new MoveNote(move, axis, _moves[move].LengthOf(Math.Sqrt(squaredLength)));
    }

    /// <summary>Returns the step's squared length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Confine(Span<double> x, int axis, ReadOnlySpan<double> origin) =>
        axis == MoveNote.NoAxis ? _run.Space.ConfineStep(x, origin) : _run.Space.ConfineStep(x, origin, axis);
}
