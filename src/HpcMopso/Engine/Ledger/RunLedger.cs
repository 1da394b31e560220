using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Noise;
using HpcMopso.Problems;
using HpcMopso.Simd;

namespace HpcMopso.Engine.Ledger;

/// <summary>
/// A run's records, and the front that is derived from them. It knows no search. The points that a search has planned
/// wait in their generations, and enter it with their results.
/// </summary>
/// <remarks>
/// The front follows most records as they come. A record that is forgotten, or is a replicate, can take a member away
/// or move it. The ledger is then unsettled until <see cref="Settle"/>. A noisy run has replicates all the time, and
/// <see cref="Noisy"/> takes them as they come.
/// </remarks>
internal sealed class RunLedger
{
    private readonly Problem _problem;
    private readonly SearchSpace _space;
    private readonly WarmStart _starts;
    private readonly bool _poolsReplicates;
    private readonly SortedSet<long> _forgotten = [];
    private readonly double[] _minimized;

    // The run's own results that are no designs of the problem. They are kept whether or not the others are.
    private readonly List<Evaluation> _outside = [];

    // Since it was last settled.
    private bool _hasForgottenMore;

    // These follow from the given records, and are null after a change to those.
    private HashSet<DesignKey>? _givenDesigns;
    private Evaluation[]? _given;
    private Evaluation[]? _pending;

    public RunLedger(NativeHeap heap, RunDefinition definition, SearchSpace space, WarmStart starts)
    {
        Problem problem = definition.Problem;
        _problem = problem;
        _space = space;
        _starts = starts;
        _poolsReplicates = definition.UsesAllEvidence && !definition.Settings.Noisy;
        _minimized = new double[problem.Objectives.Count];
        Given = new GivenRecords(starts.Known);
        Own = new OwnRecords(problem);
        Scorer = new Scorer(problem);
        Decoder = new PointDecoder(space, starts, Given, problem.Variables.Count);
        Extras = new ExtraOutputs(problem, Given);
        Best = new BestPoints(heap, space.Axes, problem.Objectives.Count, problem.Constraints.Count);
        if (definition.Settings.Noisy)
        {
            Noisy = new NoisyRecords(
                new RollingFront(heap, new Measurements(heap, problem, space.Axes), Best),
                Decoder,
                Extras
            );
        }
    }

    /// <summary>Null unless the run is noisy.</summary>
    public NoisyRecords? Noisy { get; }

    public GivenRecords Given { get; }

    public OwnRecords Own { get; }

    public Scorer Scorer { get; }

    public PointDecoder Decoder { get; }

    public ExtraOutputs Extras { get; }

    public BestPoints Best { get; }

    /// <summary>The run's own results, which count against its budget even once they are forgotten.</summary>
    public long Evaluations => Own.Count;

    public long Failures { get; private set; }

    public string? FirstFailure { get; private set; }

    public bool IsSettled { get; private set; } = true;

    public IReadOnlyCollection<long> Forgotten => _forgotten;

    /// <summary>The given records as they stand, in id order. The array is never changed.</summary>
    public Evaluation[] GivenRecords => _given ??= Array.ConvertAll(Given.All, AsItStands);

    /// <summary>The run's own records as they stand, as far as they are kept.</summary>
    public IEnumerable<Evaluation> OwnRecords => Own.All.Select(AsItStands);

    /// <summary>The designs that were given without a result, and still have none.</summary>
    public Evaluation[] PendingRecords =>
        _pending ??= Array.FindAll(GivenRecords, record =>
            record is { State: EvaluationState.Pending, Exclusion: null }
        );

    /// <summary>The records that say something, but cannot be on the front: the excluded, and the partial.</summary>
    public IEnumerable<Evaluation> SideEvidence =>
        GivenRecords
            .Concat(_outside.Select(AsItStands))
            .Where(record =>
                !record.IsOutcome && record.State is not (EvaluationState.Pending or EvaluationState.Forgotten)
            );

    public IEnumerable<Evaluation> Records => GivenRecords.Concat(OwnRecords);

    private bool LooksForReplicates => _poolsReplicates && Given.Count > 0 && Own.AreWhole;

    /// <summary>What is known of each design: all that the front and a search go by.</summary>
    public IEnumerable<Evaluation> Outcomes()
    {
        if (Noisy != null)
        {
            return Enumerable.Range(0, Noisy.Table.Count).Select(design => RecordOf(Noisy.Table[design]));
        }

        return _poolsReplicates
            ? Estimates.Of([.. Records.Where(record => record.IsOutcome || record.IsMeasured)], _problem)
            : Records.Where(record => record.IsOutcome);
    }

    /// <summary>Takes outcomes that no generation holds, and returns what is now known of their designs.</summary>
    public IEnumerable<Evaluation> Absorb(IEnumerable<Evaluation> records)
    {
        IEnumerable<Evaluation> outcomes = records.Where(record => record.IsOutcome);
        if (Noisy == null)
        {
            return outcomes;
        }

        double[] unit = new double[_space.Axes];
        int[] designs = [.. outcomes.Select(record => Noisy.Measure(Observe(record, unit), record)).Distinct()];
        return designs.Select(design => RecordOf(Noisy.Table[design]));
    }

    /// <summary>Whether results must come as records, to <see cref="Keep"/>. A cheap run does without.</summary>
    public bool WantsRecordsOf(in Reports reports) =>
        LooksForReplicates || _starts.NeedRecords || (Own.AreInMemory && !ArePlain(reports));

    /// <summary>The run's own records as they stand now, if they are in memory.</summary>
    public IReadOnlyList<Evaluation>? History() => Own.AreInMemory ? Own.Snapshot(AsItStands) : null;

    public bool IsForgotten(long id) => _forgotten.Contains(id);

    public void CountFailure(long id, string? cause)
    {
        Failures++;
        FirstFailure ??= $"evaluation {id}: {cause}";
    }

    /// <summary>Counts one of the run's own results, and keeps it if it is wanted.</summary>
    public void Keep(Evaluation result)
    {
        if (LooksForReplicates && result.IsEvidence)
        {
            _givenDesigns ??= [.. DesignsOf(GivenRecords)];
            IsSettled &= !_givenDesigns.Contains(new DesignKey(result.X));
        }

        IsSettled &= !(result.IsAmended && Own.AreWhole && HasReplicates([result]));
        IsSettled &= !(_poolsReplicates && Own.AreWhole && _starts.IsRepeated(result.Id));
        if (result.Exclusion != null)
        {
            _outside.Add(result);
            IsSettled = false;
        }

        Own.Count++;
        Own.Keep(result);
    }

    /// <summary>Whether some records that it does not hold yet would be replicates, of each other too.</summary>
    public bool HasReplicates(IReadOnlyList<Evaluation> records)
    {
        DesignKey[] designs = _poolsReplicates ? [.. DesignsOf(records)] : [];
        var distinct = designs.ToHashSet();
        var replaced = records.Select(record => record.Id).ToHashSet();
        IEnumerable<Evaluation> others = Records.Where(record => !replaced.Contains(record.Id));
        return distinct.Count < designs.Length || (distinct.Count > 0 && distinct.Overlaps(DesignsOf(others)));
    }

    /// <summary>Takes records with negative ids: new ones, or the results of those that were pending.</summary>
    public void Put(IReadOnlyList<Evaluation> records)
    {
        IsSettled &= !HasReplicates(records);
        foreach (Evaluation record in records)
        {
            RequireSound(record, isGiven: true);
            Given.Put(record);
        }

        ClearCaches();
    }

    public void Forget(IEnumerable<long> ids)
    {
        _forgotten.UnionWith(ids);
        ClearCaches();
        IsSettled = false;
        _hasForgottenMore = true;
    }

    /// <summary>Takes out the members that no longer hold, and gives the front back all that they hid.</summary>
    public void Settle()
    {
        Evaluation[] outcomes = Noisy == null ? DropOutdatedMembers() : PoolAgain(Noisy);
        double[] unit = new double[_space.Axes];
        foreach (Evaluation outcome in outcomes)
        {
            Offer(outcome, Observe(outcome, unit));
        }

        IsSettled = true;
    }

    /// <summary>
    /// A record as the core holds it, with its point in <paramref name="unit"/>. It lasts until the next.
    /// </summary>
    public Observation Observe(Evaluation record, Span<double> unit)
    {
        _space.Encode(record.X, unit, "a recorded point");
        double violation = Scorer.Violation(record.F, record.G, record.Failure, _minimized);
        return new Observation(record.Id, unit, new Score(_minimized, violation), record.G);
    }

    /// <summary>The inverse of <see cref="Observe"/>, for a result whose record is not kept.</summary>
    public Evaluation RecordOf(in Observation result)
    {
        double[] f = Scorer.Senses.Flipped(result.Score.Objectives);
        double[] g = result.Constraints.ToArray();
        string? failure = result.Score.Failed ? Scorer.FailureOf(f, g, null) ?? "its cause was lost" : null;
        return new Evaluation(result.Id, Decoder.Decode(result), f, g, double.NaN, failure)
        {
            Extras = Extras[result.Id],
            Origin = OriginOf(result.Id),
        };
    }

    /// <summary>Offers a record to the front. One that it has had before changes nothing.</summary>
    public Admission Offer(Evaluation record, in Observation observation)
    {
        if (Noisy != null)
        {
            return Noisy.Front.Offer(Noisy.Table.DesignOf(record.Id));
        }

        Admission admission = Best.Offer(observation);
        bool isLeastViolating = Best.HasInfeasible && Best.LeastViolating[0].Id == record.Id;
        if (record.Id >= 0 && (admission.Admitted || isLeastViolating))
        {
            Decoder.KeepVerbatim(record.Id, record.X);
            Extras.Keep(record.Id, record.Extras);
        }

        return admission;
    }

    /// <summary>Of the first evaluation of a design.</summary>
    public Origin OriginOf(long id) => id < 0 ? Given[id]!.Origin : _starts.OriginOf(id);

    public Origin OriginOf(long id, ReadOnlySpan<double> x) =>
        Noisy != null && id >= _starts.EndId && Noisy.IsRepeat(id, x) ? Origin.Repeat : OriginOf(id);

    public void PersistCounts(StateCodec state)
    {
        Own.Count = state.Value(Own.Count);
        Failures = state.Value(Failures);
        FirstFailure = state.OptionalText(FirstFailure);
    }

    /// <summary>The records that are neither in the run's definition nor in its journal.</summary>
    public void WriteRecords(StateCodec state, bool besideJournal)
    {
        RecordFormat.Write(state, Given.Added);
        state.Array([.. _forgotten]);
        RecordFormat.Write(state, _outside);
        Own.Write(state, besideJournal);
    }

    public void ReadRecords(StateCodec state)
    {
        foreach (Evaluation record in RecordFormat.Read(state))
        {
            RequireSound(record, isGiven: true);
            Given.Put(record);
        }

        _forgotten.UnionWith(state.Array<long>([]));
        _outside.AddRange(RecordFormat.Read(state));
        Own.Read(state);
        foreach (Evaluation record in Own.All.Concat(_outside))
        {
            RequireSound(record, isGiven: false);
        }
    }

    private static IEnumerable<DesignKey> DesignsOf(IEnumerable<Evaluation> records) =>
        records.Where(record => record.IsMeasured).Select(record => new DesignKey(record.X));

    /// <summary>Returns the outcomes.</summary>
    private Evaluation[] DropOutdatedMembers()
    {
        Evaluation[] outcomes = [.. Outcomes()];
        var estimates = outcomes.ToDictionary(outcome => outcome.Id);
        var recorded = Records.Select(record => record.Id).ToHashSet();
        Best.RemoveWhere(member =>
            estimates.TryGetValue(member.Id, out Evaluation? estimate)
                ? !HasOutputs(member, estimate)
                : recorded.Contains(member.Id) || IsForgotten(member.Id)
        );
        return outcomes;
    }

    /// <summary>Returns the outcomes that must be offered again. A mean cannot unlearn a result.</summary>
    private Evaluation[] PoolAgain(NoisyRecords noisy)
    {
        if (!_hasForgottenMore)
        {
            return [];
        }

        _hasForgottenMore = false;
        noisy.Front.Clear();
        return [.. Absorb([.. Records.OrderBy(record => record.Id)])];
    }

    private bool ArePlain(in Reports reports)
    {
        bool anyFailed = reports.HasCauses || Values.AnyNaN(reports.F);
        bool anyStart = _starts.EndId > 0 && reports.Ids.ContainsAnyInRange(0, _starts.EndId - 1);
        return !anyFailed && !anyStart && !Values.AnyNaN(reports.G) && !Extras.HasOwn;
    }

    private void ClearCaches()
    {
        _given = null;
        _givenDesigns = null;
        _pending = null;
    }

    private bool HasOutputs(in Observation member, Evaluation record)
    {
        Scorer.Senses.Flip(record.F, _minimized);
        return member.Score.Objectives.SequenceEqual(_minimized) && member.Constraints.SequenceEqual(record.G);
    }

    /// <summary>A journal's results say neither their origin, nor whether they have been forgotten since.</summary>
    private Evaluation AsItStands(Evaluation record)
    {
        Origin origin = OriginOf(record.Id, record.X);
        record = record.Origin == origin ? record : record with { Origin = origin };
        return _forgotten.Count > 0 && IsForgotten(record.Id)
            ? record with
            {
                State = EvaluationState.Forgotten,
            }
            : record;
    }

    private void RequireSound(Evaluation record, bool isGiven)
    {
        bool isWhole =
            record.X.Length == _problem.Variables.Count
            && record.F.Length == _problem.Objectives.Count
            && record.G.Length == _problem.Constraints.Count;
        bool hasId = isGiven ? record.Id is < 0 and > -RunState.MostIds : record.Id >= 0;
        bool isPoint =
            isWhole && (record.Exclusion == null ? _space.FaultOf(record.X) == null : _problem.CanShow(record.X));
        StateCodec.Require(hasId && isPoint, $"record {record.Id}");
    }
}
