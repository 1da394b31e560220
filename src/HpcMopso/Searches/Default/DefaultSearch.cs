using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Noise;
using HpcMopso.Searches.Default.Moves;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default;

/// <summary>
/// The recommended search. A generation is made in three passes: its rows are dealt to the moves, each row gets a
/// leader, and each move turns the leaders of its rows into new points. Objective values are only ever compared.
/// </summary>
internal sealed class DefaultSearch : ISearch
{
    /// <summary>Of the leaders.</summary>
    private const double MostNicheShare = 0.3;

    private readonly SearchContext _run;
    private readonly ViolationScale _scale;
    private readonly NearMisses _nearMisses;
    private readonly Swarm _swarm;
    private readonly Leaders _leaders;
    private readonly int[] _chosen;
    private readonly MoveContext _context;
    private readonly MoveMix _mix;
    private readonly Move[] _moves;
    private readonly Kick _fallback;
    private readonly Repair? _repair;
    private readonly Waking? _waking;
    private readonly Restarts _restarts;
    private readonly Replicates? _replicates;
    private readonly PointNotes<MoveNote> _notes;

    // For each pending point: the objectives of its leader, and then the violation.
    private readonly PointNotes<double> _leaderScores;

    /// <param name="run">The run to search.</param>
    /// <param name="without">A part to leave out, to measure what it is worth.</param>
    /// <param name="leaders">Makes the leaders, in place of its own.</param>
    public DefaultSearch(
        SearchContext run,
        Part without = Part.None,
        Func<SearchContext, Swarm, Leaders>? leaders = null
    )
    {
        _nearMisses = new NearMisses(run);
        _run = run with { LeastViolating = _nearMisses };
        _scale = new ViolationScale(run.Heap, run.Problem.Constraints);
        _swarm = new Swarm(_run);
        _leaders = leaders?.Invoke(_run, _swarm) ?? new Leaders(_run, _swarm, without);
        _chosen = new int[run.SwarmSize];
        _context = new MoveContext(_run, _swarm, without);
        MoveShare[] shares = MoveTable.For(_context);
        _mix = new MoveMix(run.SwarmSize, shares);
        _moves = Array.ConvertAll(shares, share => share.Move);
        _fallback = new Kick(_context, echoes: false);
        _repair = _moves.OfType<Repair>().SingleOrDefault();
        _waking = Niches == null ? null : new Waking(_run, Niches);
        _restarts = new Restarts(_run, _context.Niches, isWanted: without != Part.Restarts);
        _replicates = run.Measurements == null ? null : new Replicates(_run, run.Measurements);
        _notes = new PointNotes<MoveNote>(run.Heap, 1);
        _leaderScores = new PointNotes<double>(run.Heap, run.Objectives + 1);
    }

    public static SearchKind Kind { get; } =
        new(new SearchStamp("default", 4), run => new DefaultSearch(run)) { NeverRepeats = true, IsStirred = true };

    public void Start(Proposal proposal, int given)
    {
        for (int row = 0; row < proposal.Count; row++)
        {
            if (row >= given)
            {
                _run.Random.Fill(proposal[row]);
            }

            NoteWithoutLeader(proposal.NoteIndex(row), MoveNote.Placed, serial: 0);
        }
    }

    public void Propose(Proposal proposal)
    {
        if (_run.Archive.Count == 0 && _nearMisses.Count == 0)
        {
            Start(proposal, given: 0);
            return;
        }

        if (_replicates != null)
        {
            _swarm.Unseat();
        }

        int count = proposal.Count;
        ReadOnlySpan<int> repeated = _replicates == null ? [] : _replicates.Claim(count);
        int fresh = count - repeated.Length;
        int moved = fresh - _restarts.Claim(fresh);
        ReadOnlySpan<int> hands = _mix.Deal(moved, _run.Random);
        Span<int> leaders = _chosen.AsSpan(0, moved);
        _leaders.Choose(leaders);
        LetNichesLead(leaders);

        // The deal begins at any row, since a run may never ask for the last ones.
        int row = _run.Random.Below(count);
        for (int move = 0; move < hands.Length; leaders = leaders[hands[move++]..])
        {
            foreach (int leader in leaders[..hands[move]])
            {
                proposal.Rivals[row] = Math.Max(leader, Proposal.NoRival);
                MakeMove(proposal, row, move, leader);
                row = After(row, count);
            }
        }

        for (; moved < fresh; moved++, row = After(row, count))
        {
            proposal.Rivals[row] = Proposal.NoRival;
            NoteWithoutLeader(proposal.NoteIndex(row), MoveNote.Restarted, _restarts.Next(proposal[row]));
        }

        foreach (int design in repeated)
        {
            _run.Measurements!.Unit(design).CopyTo(proposal[row]);
            NoteWithoutLeader(proposal.NoteIndex(row), MoveNote.Repeated, serial: 0);
            row = After(row, count);
        }
    }

    public bool Repeats(Proposal proposal, int row) => _notes[proposal.NoteIndex(row)][0].Move == MoveNote.Repeated;

    public void Learn(Proposal proposal, int row, in Observation result, Admission admission)
    {
        if (_replicates != null)
        {
            LearnNoisy(proposal.NoteIndex(row), result, admission);
            return;
        }

        // Without constraints there is nothing to scale, which spares a copy.
        if (result.Constraints.IsEmpty)
        {
            LearnScaled(proposal.NoteIndex(row), result, admission);
        }
        else
        {
            LearnScaled(proposal.NoteIndex(row), _scale.Rescale(result), admission);
        }
    }

    /// <summary>Takes a result that another search asked for, and what it did to the archive.</summary>
    public void Learn(in Observation result, Admission admission)
    {
        if (_replicates == null)
        {
            Share(_scale.Rescale(result), admission);
        }
        else
        {
            LearnNoisy(noteIndex: null, result, admission);
        }
    }

    public void TakeOver() { }

    /// <inheritdoc cref="MoveContext.Niches"/>
    public Niches? Niches => _context.Niches;

    /// <summary>Whether a row was made to learn from, so that a poor result is of use too.</summary>
    public bool Explores(Proposal proposal, int row) =>
        _notes[proposal.NoteIndex(row)][0].Move is MoveNote.Restarted or MoveNote.Repeated;

    public void Persist(StateCodec state, IReadOnlyList<Proposal> pending)
    {
        _scale.Persist(state);
        _nearMisses.Persist(state);
        _swarm.Persist(state);
        _leaders.Persist(state);
        _context.Gains.Persist(state);
        _context.Niches?.Persist(state);
        _mix.Persist(state);
        _restarts.Persist(state);
        _replicates?.Persist(state);
        Array.ForEach(_moves, move => move.Persist(state));
        foreach (int first in pending.Select(proposal => proposal.NoteIndex(0)))
        {
            foreach (MoveNote note in _notes.Persist(state, first, _run.SwarmSize))
            {
                StateCodec.Require(note.IsSound(_moves.Length, _run.Space.Axes), "a move");
            }

            _leaderScores.Persist(state, first, _run.SwarmSize);
            Array.ForEach(_moves, move => move.PersistNotes(state, first, _run.SwarmSize));
        }
    }

    private static int After(int row, int count) => row + 1 == count ? 0 : row + 1;

    private void LetNichesLead(Span<int> leaders)
    {
        if (_context.Niches is not { Count: > 0 } niches)
        {
            return;
        }

        double share = Math.Min(MostNicheShare, niches.Weigh());
        foreach (ref int leader in leaders)
        {
            leader = _run.Random.Chance(share) ? ~niches.AnyLeader() : leader;
        }
    }

    private void NoteWithoutLeader(int noteIndex, int maker, long serial)
    {
        _notes[noteIndex][0] = new MoveNote(maker) { Serial = serial };
        _leaderScores[noteIndex].Clear();
    }

    /// <summary>A move that changes nothing becomes a kick.</summary>
    private void MakeMove(Proposal proposal, int row, int move, int chosen)
    {
        int noteIndex = proposal.NoteIndex(row);
        _context.Follow(chosen, noteIndex, _leaderScores[noteIndex]);
        ReadOnlySpan<double> leader = _context.Leader;
        Span<double> x = proposal[row];
        ref MoveNote note = ref _notes[noteIndex][0];
        note = new MoveNote(move);
        Values.Copy(leader, x);
        _moves[move].Apply(x, ref note);
        Confine(x, leader, ref note);
        if (note.SquaredLength == 0 && note.Axis == MoveNote.NoAxis)
        {
            _fallback.Apply(x, ref note);
            Confine(x, leader, ref note);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Confine(Span<double> x, ReadOnlySpan<double> leader, ref MoveNote note)
    {
        if (_waking != null)
        {
            Values.Clip(x);
            _waking.Wake(x, leader);
        }

        note.SquaredLength =
            note.Axis == MoveNote.NoAxis
                ? _run.Space.ConfineStep(x, leader)
                : _run.Space.ConfineStep(x, leader, note.Axis);
    }

    /// <summary>A member that a replicate has moved is no advance, and draws no particle.</summary>
    private void LearnNoisy(int? noteIndex, in Observation result, Admission admission)
    {
        Measurements table = _run.Measurements!;
        bool isOld = admission.Admitted && table.Tries(table.DesignIn(admission.Slot)) > 1;
        Admission news = isOld ? Admission.Refused : admission;
        if (noteIndex is { } index)
        {
            LearnScaled(index, _scale.Rescale(result), news);
        }
        else
        {
            Share(_scale.Rescale(result), news);
        }

        _replicates!.Learn(result.Id, admission);
    }

    private void LearnScaled(int noteIndex, in Observation result, Admission admission)
    {
        Share(result, admission);
        ref MoveNote note = ref _notes[noteIndex][0];
        if (note.Move == MoveNote.Restarted)
        {
            _restarts.Learn(note.Serial, result.Score, admission);
        }

        if (note.Move < 0)
        {
            return;
        }

        ReadOnlySpan<double> values = _leaderScores[noteIndex];
        var leader = new Score(values[..^1], violation: values[^1]);
        bool beatLeader = result.Score.Dominates(leader);
        _moves[note.Move].Review(note, noteIndex, result, leader);
        _mix.Credit(note, admission, nearerFeasible: beatLeader & _run.Archive.Count == 0);
        _restarts.NoteAdvance(beatLeader ? note.Length : 0);
        if (beatLeader & note.Axis != MoveNote.NoAxis)
        {
            _context.Gains.Add(note, result.Unit[note.Axis]);
        }
    }

    /// <summary>What any result teaches, whoever made its point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Share(in Observation result, Admission admission)
    {
        bool isNearMiss = _run.Archive.Count == 0 && _nearMisses.Offer(result);
        _swarm.Learn(result, admission, isNearMiss);
        _leaders.Learn(result, admission);
        _repair?.Learn(result);
        _context.Niches?.Offer(result);
        _restarts.CountResult();
    }
}
