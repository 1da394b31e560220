using HpcMopso.Archives;
using HpcMopso.Engine.Ledger;
using HpcMopso.Searches;
using HpcMopso.Simd;

namespace HpcMopso.Engine;

/// <summary>
/// Tells a run's search of records that it did not ask for. A warm start, added rows and a change of search are all
/// the one call, <see cref="Teach"/>.
/// </summary>
internal sealed class Teacher(RunState run)
{
    private readonly RunLedger _ledger = run.Ledger;

    /// <summary>Begins a new run, with no search if <paramref name="kind"/> is null.</summary>
    public void Begin(SearchKind? kind)
    {
        RepeatFilter? repeats = kind == null ? null : run.Attach(kind, run.Settings.Seed!.Value).Repeats;
        foreach (double[] x in StartDesigns())
        {
            repeats?.Add(x);
        }

        foreach (
            Evaluation record in run.UsesAllEvidence
                ? _ledger.GivenRecords.Where(record => record.Exclusion != null)
                : []
        )
        {
            run.Avoid(record.X);
        }

        Stir();
        Teach(_ledger.Noisy == null ? _ledger.Outcomes() : _ledger.Absorb(_ledger.GivenRecords));
    }

    /// <inheritdoc cref="RunLedger.Put"/>
    public void Put(IReadOnlyList<Evaluation> records)
    {
        _ledger.Put(records);
        foreach (Evaluation record in records)
        {
            run.Avoid(record.X);
        }

        Stir();
        if (_ledger.IsSettled)
        {
            Teach(_ledger.Absorb(records));
        }
        else
        {
            Revise();
        }
    }

    public void Forget(IEnumerable<long> ids)
    {
        _ledger.Forget(ids);
        Revise();
    }

    /// <summary>Settles the ledger. A search cannot unlearn, so a new one takes over.</summary>
    public void Revise()
    {
        SearchKind? kind = run.Active?.Kind;
        run.Detach();
        run.ApplyWaiting();
        _ledger.Settle();
        if (kind != null)
        {
            TakeOver(kind);
        }
    }

    /// <summary>
    /// Gives the run a new search, which learns all that is still known, and takes on the pending points.
    /// </summary>
    public void TakeOver(SearchKind kind)
    {
        run.Detach();
        run.ApplyWaiting();
        Evaluation[] unrecorded = [.. Unrecorded()];
        run.History.Clear();

        // The run's own seed would give the first random points again.
        ulong seed = run.Settings.Seed!.Value + RandomStream.Mix((ulong)run.Planner.NextId);
        ActiveSearch active = run.Attach(kind, seed);
        Stir();
        active.Search.TakeOver();
        Teach(_ledger.Outcomes().Concat(unrecorded));
        foreach (Generation generation in run.Generations)
        {
            generation.Renumber();
            active.Search.Start(generation.Proposal, given: generation.Count);
        }

        if (active.Repeats is { } repeats)
        {
            Fill(repeats, unrecorded);
        }
    }

    /// <summary>The search is given the points as it is given start points, and then learns their results.</summary>
    private void Teach(IEnumerable<Evaluation> outcomes)
    {
        foreach (Evaluation[] batch in outcomes.Chunk(run.SwarmSize))
        {
            Generation generation = run.Pending.Take();
            generation.Reset(firstId: 0, batch.Length);
            Proposal proposal = generation.Proposal;
            proposal.IsKnown = true;
            for (int row = 0; row < batch.Length; row++)
            {
                run.Space.Encode(batch[row].X, proposal[row], "a recorded point");
            }

            run.Active?.Search.Start(proposal, given: batch.Length);
            for (int row = 0; row < batch.Length; row++)
            {
                Observation result = _ledger.Observe(batch[row], proposal[row]);
                run.Show(proposal, row, result, _ledger.Offer(batch[row], result));
            }

            run.Pending.Retire(generation);
        }
    }

    private void Stir()
    {
        if (run.Active is { Kind.IsStirred: true } active && _ledger.Given.Count > 0)
        {
            active.Random.Stir(by: _ledger.Given.Count);
        }
    }

    private IEnumerable<double[]> StartDesigns() =>
        run.Starts.Points.Where(start => start.Exclusion == null).Select(start => start.X);

    /// <summary>The results that have no record, but which the last search or the front still holds.</summary>
    private IEnumerable<Evaluation> Unrecorded()
    {
        if (_ledger.Own.AreWhole || _ledger.Noisy != null)
        {
            return [];
        }

        BestPoints best = _ledger.Best;
        IEnumerable<Evaluation> held = Enumerable
            .Range(0, run.History.Count)
            .Select(row => _ledger.RecordOf(run.History[row]))
            .Concat(best.Archive.Members.ToArray().Select(slot => _ledger.RecordOf(best.Archive[slot])))
            .Concat(best.HasInfeasible ? [_ledger.RecordOf(best.LeastViolating[0])] : []);
        var known = _ledger.Records.Select(record => record.Id).Concat(_ledger.Forgotten).ToHashSet();
        return held.Where(result => known.Add(result.Id));
    }

    private void Fill(RepeatFilter repeats, Evaluation[] unrecorded)
    {
        IEnumerable<Evaluation> records = _ledger.Records.Concat(
            _ledger.Noisy == null ? unrecorded : _ledger.Outcomes()
        );
        IEnumerable<double[]> planned = run
            .Pending.Where(_ => true)
            .Select(point => _ledger.Decoder.Decode(point.Generation[point.Row]));
        foreach (double[] x in StartDesigns().Concat(records.Select(record => record.X)).Concat(planned))
        {
            repeats.Add(x);
        }
    }
}
