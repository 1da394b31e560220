namespace HpcMopso;

/// <summary>
/// The recommended search. Each turn a particle either flies as in the paper, or tries one move on a leader from the archive.
/// Objective values are only ever compared.
/// </summary>
internal sealed class DefaultSearch : ISearch
{
    private readonly MoveContext _context;
    private readonly Flock _flock;
    private readonly Leaders _leaders;
    private readonly MoveMix _mix;
    private readonly Kick _kick;
    private readonly Graft _graft;
    private readonly Repair? _repair;
    private readonly Move?[] _moves;

    // This generation's flyers, gathered into lanes.
    private readonly Pilot _pilot;
    private readonly Rows<int> _flyers;
    private readonly ParticleStore _lanes;
    private readonly Scores _laneScores;

    public DefaultSearch(NativeHeap heap, Settings settings, SearchSpace space, Problem problem, Findings findings, RandomStream random)
    {
        (int size, int objectives) = (settings.SwarmSize!.Value, problem.Objectives.Count);
        _flock = new Flock(heap, size, space.Axes, objectives);
        _leaders = new Leaders(heap, objectives, findings.Archive, random);
        _context = new MoveContext(space, random, findings, _leaders, _flock);
        _mix = new MoveMix(size, problem.Constraints.Count > 0);
        (_kick, _graft) = (new Kick(heap, _context), new Graft(heap, _context));
        _repair = problem.Constraints.Count > 0 ? new Repair(heap, _context, [.. problem.Constraints]) : null;
        _moves = [null, _kick, _graft, new Mix(_context), new SwarmDifference(_context), new NeighbourDifference(_context), _repair];
        _pilot = new Pilot(heap, settings, space, objectives, findings, random);
        (_flyers, _lanes, _laneScores) = (new Rows<int>(heap), new ParticleStore(heap, size, space.Axes), new Scores(heap, size, objectives));
    }

    public void Start(Generation generation, int given)
    {
        for (int n = 0; n < generation.Count; n++)
        {
            if (n >= given)
            {
                _context.Random.Fill(generation.Unit(n));
            }

            generation.Unit(n).CopyTo(_flock.Position.Row(n));
            generation.Memos[n] = new Memo(MoveKind.Start, Memo.NoAxis, 0);
        }
    }

    public void Propose(Generation generation)
    {
        _mix.BeginGeneration();
        _flyers.Clear();
        if (_context.Archive.Count > 0)
        {
            _leaders.Convene();
        }

        for (int n = 0; n < generation.Count; n++)
        {
            MoveKind kind = _mix.Draw(_context.Random);
            if (_moves[(int)kind] is not { } move)
            {
                _flyers.Add(n);
                continue;
            }

            // A recent winner already has the values that a graft would bring.
            ReadOnlySpan<double> leader = _context.Leader(mayBeWinner: kind != MoveKind.Graft, out Score score);
            generation.Parents[n] = score;
            leader.CopyTo(generation.Unit(n));
            move.Apply(generation.Unit(n));
            Settle(generation, n, kind, leader);
        }

        if (_flyers.Count > 0)
        {
            Fly(generation);
        }
    }

    public void Learn(Generation generation, int row, Admission admission)
    {
        Score score = generation.Score(row);
        ReadOnlySpan<double> point = generation.Unit(row);
        Memo memo = generation.Memos[row];
        if (score.Feasible)
        {
            _leaders.Observe(generation.FirstId + row, score.Objectives, admission);
        }

        if (!score.Failed)
        {
            _repair?.Remember(point, score, generation.Constraints(row));
        }

        if (memo.Move != MoveKind.Start)
        {
            bool beatLeader = memo.Move != MoveKind.Flight && score.Dominates(generation.Parents[row]);
            _mix.Credit(memo.Move, memo.Length, admission, nearerFeasible: beatLeader && _context.Archive.Count == 0);
            if (beatLeader && memo.Axis != Memo.NoAxis)
            {
                _kick.Remember(memo.Length);
                _graft.Remember(memo.Axis, point[memo.Axis]);
            }
        }

        if (memo.Move is MoveKind.Start or MoveKind.Flight)
        {
            _flock.Land(row, point, score);
        }
        else
        {
            _flock.Consider(row, point, score);
        }
    }

    public void Persist(StateCodec state)
    {
        _flock.Persist(state);
        _leaders.Persist(state);
        _mix.Persist(state);
        _kick.Persist(state);
        _graft.Persist(state);
        _repair?.Persist(state);
    }

    /// <summary>Brings a new point into the space, and kicks it if it has not left its origin.</summary>
    private void Settle(Generation generation, int n, MoveKind kind, ReadOnlySpan<double> origin)
    {
        Span<double> x = generation.Unit(n);
        double distance = _context.Space.Confine(x, origin);
        bool kicked = kind == MoveKind.Kick || distance == 0;
        if (distance == 0)
        {
            _kick.Apply(x);
            distance = _context.Space.Confine(x, origin);
        }

        generation.Memos[n] = new Memo(kind, kicked ? _kick.Axis : Memo.NoAxis, Math.Sqrt(distance));
    }

    private void Fly(Generation generation)
    {
        _lanes.Count = _flyers.Count;
        for (int lane = 0; lane < _flyers.Count; lane++)
        {
            int n = _flyers[lane];
            _lanes.Position.Write(lane, _flock.Position.Row(n));
            _lanes.Velocity.Write(lane, _flock.Velocity.Row(n));
            _lanes.PersonalBest.Write(lane, (_flock.HasBest(n) ? _flock.PersonalBest : _flock.Position).Row(n));
            _laneScores[lane] = _flock.Scores[n];
        }

        _pilot.Fly(_lanes, _laneScores);
        for (int lane = 0; lane < _flyers.Count; lane++)
        {
            int n = _flyers[lane];
            _lanes.Position.Read(lane, generation.Unit(n));
            _lanes.Velocity.Read(lane, _flock.Velocity.Row(n));
            Settle(generation, n, MoveKind.Flight, _flock.Position.Row(n));
            generation.Unit(n).CopyTo(_flock.Position.Row(n));
        }
    }
}
