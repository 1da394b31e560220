using HpcMopso.Archives;
using HpcMopso.Engine;
using HpcMopso.Engine.Ledger;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso;

/// <summary>
/// The front so far, in id order and with the user's signs. If nothing is feasible it holds the least-violating point.
/// </summary>
public sealed class Result
{
    private readonly long[] _ids;
    private readonly Origin[]? _origins;
    private readonly IReadOnlyList<Extra>[]? _extras;
    private readonly Memory<double> _x;
    private readonly Memory<double> _f;
    private readonly Memory<double> _g;

    internal Result(RunState run, StopReason reason)
    {
        Problem = run.Problem;
        Settings = run.Settings;
        StopReason = reason;
        Evaluations = run.Ledger.Evaluations;
        Failures = run.Ledger.Failures;
        FirstFailure = run.Ledger.FirstFailure;
        Rejected = run.Screening.Rejected;

        using var heap = new NativeHeap();
        IFrontRows front = run.Settings.Noisy ? new NoisySnapshot(heap, run) : new FrontSnapshot(run);
        Uncertainty = (front as NoisySnapshot)?.Uncertainty;
        Feasible = front.Feasible;
        _ids = front.Ids;
        int k = Problem.Variables.Count;
        int m = Problem.Objectives.Count;
        int j = Problem.Constraints.Count;
        (_x, _f, _g) = NewTables(k, m, j);
        front.CopyTo(_x.Span, _f.Span, _g.Span);
        _extras = run.Ledger.Extras.IsEmpty ? null : Array.ConvertAll(_ids, id => run.Ledger.Extras[id]);
        Given = run.Ledger.GivenRecords;
        History = run.Ledger.History();
        bool hasGiven = Given.Count > 0 || run.Starts.EndId > 0;
        _origins = hasGiven ? Array.ConvertAll(_ids, run.Ledger.OriginOf) : null;
        Convergence = Feasible ? ConvergenceOf(run) : null;
        var present = new Milestone(Evaluations, Failures, Feasible ? Count : 0, Best());
        Milestones =
        [
            .. run.Ledger.Best.Milestones(run.Ledger.Scorer.Senses).Where(past => past.Evaluations < Evaluations),
            present,
        ];
    }

    /// <summary>The problem, whose names label the columns.</summary>
    public Problem Problem { get; }

    /// <summary>The settings that repeat the run, seed included.</summary>
    public Settings Settings { get; }

    /// <summary>The number of rows.</summary>
    public int Count => _ids.Length;

    /// <summary>Each row's evaluation, counted from 0. Start points with known results have negative ids.</summary>
    public ReadOnlySpan<long> Ids => _ids;

    /// <summary>The variables, row-major. A choice is its label's index.</summary>
    public ReadOnlySpan<double> X => _x.Span;

    /// <summary>The objectives, row-major.</summary>
    public ReadOnlySpan<double> F => _f.Span;

    /// <summary>The constraint values, row-major.</summary>
    public ReadOnlySpan<double> G => _g.Span;

    /// <summary>Null unless the run is noisy. Then <see cref="F"/> and <see cref="G"/> are estimates.</summary>
    public Uncertainty? Uncertainty { get; }

    /// <summary>Whether any feasible point was found. If so, every row is feasible.</summary>
    public bool Feasible { get; }

    /// <summary>Results received, failures included.</summary>
    public long Evaluations { get; }

    /// <summary>Evaluations that failed or gave NaN.</summary>
    public long Failures { get; }

    /// <summary>Points that the precheck turned away. They are no evaluations.</summary>
    public long Rejected { get; }

    /// <summary>The cause of the first failure, if there was one.</summary>
    public string? FirstFailure { get; }

    /// <summary>Why the run ended.</summary>
    public StopReason StopReason { get; }

    /// <summary>The course of the run, ending with its present state.</summary>
    public IReadOnlyList<Milestone> Milestones { get; }

    /// <summary>How the front has grown. Null while nothing is feasible.</summary>
    public Convergence? Convergence { get; }

    /// <summary>
    /// The records that cost no budget, in id order: start points with known results, and added rows.
    /// </summary>
    public IReadOnlyList<Evaluation> Given { get; }

    /// <summary>
    /// The run's own evaluations, in order of arrival. Null unless <see cref="Optimizer.KeepHistory"/> keeps them.
    /// </summary>
    public IReadOnlyList<Evaluation>? History { get; }

    /// <summary>What was found, as a sentence.</summary>
    public string Message => MessageNaming("the precheck");

    internal bool HasExtras => _extras != null;

    /// <summary>A copy of one row. Its duration is not known.</summary>
    public Evaluation Row(int row)
    {
        double[] Cells(Memory<double> table) =>
            table.Slice(row * (table.Length / Count), table.Length / Count).ToArray();
        return new Evaluation(_ids[row], Cells(_x), Cells(_f), Cells(_g), double.NaN, null)
        {
            Extras = ExtrasOf(row),
            Origin = _origins?[row] ?? Origin.Search,
        };
    }

    /// <summary>What else was recorded with one row.</summary>
    public IReadOnlyList<Extra> ExtrasOf(int row) => _extras?[row] ?? [];

    /// <param name="rejecter">What turns points away.</param>
    internal string MessageNaming(string rejecter)
    {
        if (Count == 0)
        {
            return WhyEmpty(rejecter);
        }

        int known = Given.Count(record => record.IsEvidence);
        string given = known == 0 ? "" : $" and {known} given result{(known == 1 ? "" : "s")}";
        string evidence = $"{Evaluations} evaluations{(Failures > 0 ? $" ({Failures} failed)" : "")}{given}";
        string found = Feasible
            ? $"{Count} non-dominated point{(Count == 1 ? "" : "s")} from {evidence}"
            : $"No feasible point in {evidence}; the result is the least-violating one";
        string ending = StopReason switch
        {
            StopReason.Exhausted => " The search space is used up.",
            StopReason.GaveUp => " Then a long search found no new point, though there may be some.",
            StopReason.AllRejected => $" Then {rejecter} rejected {Screening.RejectionsToGiveUp} points in a row.",
            _ => "",
        };
        string noise = Uncertainty == null ? "" : " The values are estimates, with standard errors.";
        return $"{found}.{ending}{noise}";
    }

    /// <summary>Its given rows, its front and a history, in id order.</summary>
    internal IEnumerable<Evaluation> Records(IReadOnlyList<Evaluation>? history)
    {
        IEnumerable<Evaluation> own = (history ?? []).Concat(Enumerable.Range(0, Count).Select(Row));
        return Given.Concat(own).DistinctBy(record => record.Id).OrderBy(record => record.Id);
    }

    private string WhyEmpty(string rejecter)
    {
        if (Evaluations == 0 && Rejected > 0)
        {
            return $"No point passed {rejecter}, in {Rejected} tries. It passes a point by returning 0 or less; "
                + "see whether any within the bounds can.";
        }

        if (Failures < Evaluations)
        {
            return $"None of the {Evaluations} evaluations can be on the front: they failed, were forgotten, or "
                + "lie outside the problem.";
        }

        return Evaluations == 0
            ? "Nothing has been evaluated."
            : $"Every evaluation failed ({Failures} of them). The first was {FirstFailure}";
    }

    private Convergence? ConvergenceOf(RunState run)
    {
        Senses senses = run.Ledger.Scorer.Senses;
        Arrivals arrivals = run.Ledger.Noisy?.Arrivals() ?? run.Ledger.Best.Arrivals.Copy();

        // Results that wait for the rest of their generation have not been offered yet.
        int m = senses.Count;
        for (int row = Count - 1; row >= 0 && _ids[row] >= run.Ledger.Best.Applied && Uncertainty == null; row--)
        {
            arrivals.Add(_ids[row], senses.Flipped(F.Slice(row * m, m)));
        }

        return Uncertainty == null
            ? new Convergence(arrivals, () => senses.Flipped(F), senses, Evaluations, Settings.StallEvaluations)
            : Convergence.Of(arrivals, senses, Evaluations, Settings.StallEvaluations);
    }

    /// <summary>They share their pages, unless they are too large for one array.</summary>
    private (Memory<double>, Memory<double>, Memory<double>) NewTables(int k, int m, int j)
    {
        Memory<double> New(int width) => HugePages.NewTable(checked(Count * width));
        if ((long)Count * (k + m + j) > Array.MaxLength)
        {
            return (New(k), New(m), New(j));
        }

        Memory<double> all = New(k + m + j);
        return (all[..(Count * k)], all.Slice(Count * k, Count * m), all[(Count * (k + m))..]);
    }

    private double[] Best()
    {
        int m = Problem.Objectives.Count;
        if (!Feasible)
        {
            return Values.NaNs(m);
        }

        ReadOnlySpan<double> f = F;
        double[] best = f[..m].ToArray();
        for (int d = 0; d < m; d++)
        {
            bool maximize = Problem.Objectives[d].Maximize;
            for (int cell = d; cell < f.Length; cell += m)
            {
                if (maximize ? f[cell] > best[d] : f[cell] < best[d])
                {
                    best[d] = f[cell];
                }
            }
        }

        return best;
    }
}
