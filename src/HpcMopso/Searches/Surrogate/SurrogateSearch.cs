using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Searches.Default;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Surrogate;

/// <summary>
/// The search for costly functions. After a Latin hypercube, each point is the models' advice or comes from the default
/// search. The models choose the points at first, if they show skill, and the swarm takes over as results pile up.
/// </summary>
internal sealed class SurrogateSearch : ISearch
{
    private const int MostAxes = 100;
    private const int MostObjectives = 12;

    /// <summary>
    /// The models have all the turns up to this many evaluations. After that their share falls with the square of the
    /// number. A warm start's results do not count, as they say nothing of what an evaluation costs.
    /// </summary>
    private const double FullShareEvaluations = 300;

    // Without noise they keep this share up to this many evaluations, and then it falls with the sixth power.
    private const double LastingShare = 0.4;
    private const double LastingEvaluations = 2500;

    /// <summary>Below this skill the models give up more and more of their share, but keep some.</summary>
    private const double PoorSkill = 0.2;
    private const double LeastTrust = 0.3;

    /// <summary>
    /// After this many rejections in a row the swarm, which is far quicker, looks for a way through the precheck.
    /// </summary>
    private const int RejectionsToGiveWay = 20;

    // After this many rejections in a row, each further one leaves this share of a point's way from one that passed.
    private const int RejectionsToDraw = 4;
    private const double KeptByARejection = 0.8;

    /// <summary>From this size on, each of the first generations fills the space by itself.</summary>
    private const int LeastBatch = 4;

    // A noisy run makes this many replicates at first to gauge its noise, and one more in so many evaluations.
    private const int FirstReplicates = 2;
    private const int EvaluationsForAReplicate = 50;

    /// <summary>While it has seen no noise, only this share of the replicates that the models advise is made.</summary>
    private const double QuietReplicateShare = 0.5;

    private readonly SearchContext _run;
    private readonly Evidence _evidence;
    private readonly SwarmSupply _swarm;
    private readonly Design _design;
    private readonly Gaps _gaps;
    private readonly Acquisition? _acquisition;
    private readonly Sieve? _sieve;
    private readonly PointNotes<Ticket> _tickets;
    private readonly Rows<double> _pending;
    private int _rejectedInARow;
    private long _evaluations;
    private long _replicates;

    public SurrogateSearch(SearchContext run)
    {
        _run = run;
        _evidence = new Evidence(run);
        _swarm = new SwarmSupply(run);
        _design = new Design(run);
        _gaps = new Gaps(run.Space, run.Random);
        bool canModel =
            run.Space.Axes is > 0 and <= MostAxes
            && run.Objectives <= MostObjectives
            && run.Space.Domains.All(domain => domain.CanBeModelled);
        _acquisition = canModel ? new Acquisition(run, _evidence, _swarm.Niches) : null;
        _sieve = canModel ? new Sieve(run, _evidence) : null;
        _tickets = new PointNotes<Ticket>(run.Heap, 1);
        _pending = new Rows<double>(run.Heap, run.Space.Axes);
    }

    public static SearchKind Kind { get; } =
        new(new SearchStamp("surrogate", 4), run => new SurrogateSearch(run))
        {
            KeepsHistory = true,
            NeverRepeats = true,
            IsStirred = true,
        };

    /// <summary>
    /// The models then keep their turns whatever their skill, since noise teaches the swarm even less.
    /// </summary>
    private bool IsNoisy => _run.Measurements is { HasSeenNoise: true };

    private bool CanModel =>
        _acquisition != null && _evidence.Count >= Design.Least / 2 && _rejectedInARow < RejectionsToGiveWay;

    public void Start(Proposal proposal, int given)
    {
        _pending.Clear();
        _run.Pending.CopyTo(_pending);
        if (given < proposal.Count)
        {
            _evidence.Refresh();
        }

        bool studied = false;
        for (int row = 0; row < proposal.Count; row++)
        {
            _tickets[proposal.NoteIndex(row)][0] =
                row < given ? default : Fill(proposal[row], proposal.Count - row, ref studied);
            _pending.Resize(_pending.Count + 1);
            proposal[row].CopyTo(_pending.Row(_pending.Count - 1));
            if (studied && row + 1 < proposal.Count)
            {
                _acquisition!.Assume(proposal[row]);
            }
        }
    }

    public void Propose(Proposal proposal) => Start(proposal, given: 0);

    public bool Repeats(Proposal proposal, int row) => _swarm.Repeats(_tickets[proposal.NoteIndex(row)][0]);

    public void Learn(Proposal proposal, int row, in Observation result, Admission admission)
    {
        _evaluations += result.Id >= 0 ? 1 : 0;
        bool rejected = result.Id == Observation.NoId;
        _rejectedInARow = rejected ? Math.Min(_rejectedInARow + 1, RejectionsToGiveWay) : 0;
        if (rejected)
        {
            _evidence.Rejected.Add(result);
        }

        _swarm.Learn(_tickets.Take(proposal.NoteIndex(row)), result, admission);
    }

    public void TakeOver() { }

    public void Persist(StateCodec state, IReadOnlyList<Proposal> pending)
    {
        _rejectedInARow = state.Value(_rejectedInARow);
        _evaluations = state.Value(_evaluations);
        _replicates = _run.Measurements == null ? 0 : state.Value(_replicates);
        _design.Persist(state);
        _evidence.Rejected.Persist(state);
        _swarm.Persist(state);
        _acquisition?.Persist(state);
        _sieve?.Persist(state);
        foreach (Proposal proposal in pending)
        {
            StateCodec.Require(
                _tickets.Persist(state, proposal.NoteIndex(0), _run.SwarmSize).ToArray().All(_swarm.Knows),
                "a point's maker"
            );
        }
    }

    private Ticket Fill(Span<double> unit, int rowsLeft, ref bool studied)
    {
        if (Spreads(unit, rowsLeft))
        {
            return default;
        }

        if (Gauges(unit))
        {
            return Ticket.Replicate;
        }

        if (ChoosesModels())
        {
            if (!studied)
            {
                Study();
            }

            studied = true;
            double trust = LeastTrust + ((1 - LeastTrust) * Math.Min(1, _acquisition!.Skill / PoorSkill));
            bool isReplicate = false;
            bool isAdvised = _run.Random.Chance(IsNoisy ? 1 : trust) && _acquisition.Maximize(unit, out isReplicate);
            if (isAdvised && (!isReplicate || IsNoisy || _run.Random.Chance(QuietReplicateShare)))
            {
                return isReplicate ? Ticket.Replicate : default;
            }
        }

        return _swarm.Next(unit, CanModel && _sieve != null ? _sieve.Screen : null);
    }

    /// <summary>Writes a point that fills the space, unless the models have enough to go by.</summary>
    private bool Spreads(Span<double> unit, int rowsLeft)
    {
        int known = _evidence.Count + _pending.Count;
        bool isBatch = _run.SwarmSize >= LeastBatch;
        if (!isBatch && _design.Next(unit, known))
        {
            return true;
        }

        bool isWanted = known < _design.Size || _evidence.Count < Design.Least / 2;
        if (!isWanted || known >= Gaps.MostPoints || _rejectedInARow >= RejectionsToGiveWay)
        {
            return false;
        }

        List<double[]> others =
        [
            .. Enumerable.Range(0, _run.History.Count).Select(row => _run.History[row].Unit.ToArray()),
            .. Enumerable.Range(0, _pending.Count).Select(row => _pending.Row(row).ToArray()),
            .. Enumerable.Range(0, _evidence.Rejected.Count).Select(row => _evidence.Rejected.Unit(row).ToArray()),
            .. _evidence.Hints.Select(hint => hint.Unit),
        ];
        int parts = Math.Max(others.Count + rowsLeft, isBatch ? 1 : _design.Size);
        _gaps.Fill(unit, others, Math.Min(parts, Gaps.MostPoints));
        DrawTowardsPassed(unit);
        return true;
    }

    /// <summary>
    /// Under a tight precheck, moves a point towards one that has passed. The swarm would pass too, but with points
    /// that differ in a variable or two, from which no model learns.
    /// </summary>
    private void DrawTowardsPassed(Span<double> unit)
    {
        if (_rejectedInARow <= RejectionsToDraw || _run.History.Count == 0)
        {
            return;
        }

        ReadOnlySpan<double> passed = _run.History[_run.Random.Below(_run.History.Count)].Unit;
        double kept = PortableMath.Pow(KeptByARejection, _rejectedInARow - RejectionsToDraw);
        for (int axis = 0; axis < unit.Length; axis++)
        {
            unit[axis] = _run.Space.IsOrdered(axis) ? passed[axis] + (kept * (unit[axis] - passed[axis])) : unit[axis];
        }

        _run.Space.Confine(unit);
    }

    /// <summary>Writes a member, if a noisy run has too few replicates to know its noise.</summary>
    private bool Gauges(Span<double> unit)
    {
        _replicates = Math.Max(_replicates, _run.Measurements?.Replicates ?? 0);
        bool isDue = _replicates < FirstReplicates + (_evaluations / EvaluationsForAReplicate);
        if (_run.Measurements == null || !isDue || _run.Archive.Count == 0)
        {
            return false;
        }

        _replicates++;
        _run.Archive.Unit(_run.Archive.RandomSlot(_run.Random)).CopyTo(unit);
        return true;
    }

    private bool ChoosesModels()
    {
        double fading = Math.Min(1, FullShareEvaluations / Math.Max(1, _evaluations));
        double ending = Math.Min(1, LastingEvaluations / Math.Max(1, _evaluations));
        double share = Math.Max(fading * fading, IsNoisy ? 0 : LastingShare * PortableMath.Pow(ending, 6));
        return CanModel && _pending.Count < Forecast.MostAssumed && _run.Random.Chance(share);
    }

    private void Study()
    {
        ArchiveView archive = _run.Archive;
        double[] focus =
            archive.Count > 0 ? archive.Unit(archive.RandomSlot(_run.Random)).ToArray()
            : _run.History.Count > 0 ? _run.History[_run.History.Count - 1].Unit.ToArray()
            : _evidence.Hints[^1].Unit;
        _acquisition!.Study(focus);
        for (int i = 0; i < _pending.Count; i++)
        {
            _acquisition.Assume(_pending.Row(i));
        }
    }
}
