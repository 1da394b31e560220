namespace HpcMopso;

/// <summary>Why a run ended.</summary>
public enum StopReason
{
    /// <summary>It has not.</summary>
    Running = 0,

    /// <summary>The budget is spent.</summary>
    Evaluations = 1,

    /// <summary>The time limit passed.</summary>
    Time = 2,

    /// <summary>The front stopped advancing.</summary>
    Stalled = 3,

    /// <summary>A callback asked for it.</summary>
    Callback = 4,

    /// <summary>Every point of a discrete space has been evaluated.</summary>
    Exhausted = 5,

    /// <summary>Every evaluation failed.</summary>
    AllFailed = 6,

    /// <summary>It was cancelled.</summary>
    Interrupted = 7,

    /// <summary>The function, a callback or the journal raised an error.</summary>
    Error = 8,
}

/// <summary>The front so far, in id order and with the user's signs. If nothing is feasible it holds the least-violating point.</summary>
public sealed class Result
{
    private readonly long[] _ids;
    private readonly double[] _x, _f, _g;

    internal Result(Engine engine, StopReason reason)
    {
        (Problem, Settings, StopReason) = (engine.Problem, engine.Settings, reason);
        (Evaluations, Failures, FirstFailure) = (engine.Evaluations, engine.Failures, engine.FirstFailure);
        var front = new FrontSnapshot(engine);
        Feasible = front.Feasible;
        double[] Table(int width) => GC.AllocateUninitializedArray<double>(checked(front.Ids.Length * width));
        (int k, int m, int j) = (Problem.Variables.Count, Problem.Objectives.Count, Problem.Constraints.Count);
        (_ids, _x, _f, _g) = (front.Ids, Table(k), Table(m), Table(j));
        for (int row = 0; row < Count; row++)
        {
            front.Copy(row, _x.AsSpan(row * k, k), _f.AsSpan(row * m, m), _g.AsSpan(row * j, j));
        }

        Milestones = [.. engine.Findings.Milestones(engine.Senses).Where(past => past.Evaluations < Evaluations), new(Evaluations, Failures, Feasible ? Count : 0, Best())];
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
    public ReadOnlySpan<double> X => _x;

    /// <summary>The objectives, row-major.</summary>
    public ReadOnlySpan<double> F => _f;

    /// <summary>The constraint values, row-major.</summary>
    public ReadOnlySpan<double> G => _g;

    /// <summary>Whether any feasible point was found. If so, every row is feasible.</summary>
    public bool Feasible { get; }

    /// <summary>Results received, failures included.</summary>
    public long Evaluations { get; }

    /// <summary>Evaluations that failed or gave NaN.</summary>
    public long Failures { get; }

    /// <summary>The cause of the first failure, if there was one.</summary>
    public string? FirstFailure { get; }

    /// <summary>Why the run ended.</summary>
    public StopReason StopReason { get; }

    /// <summary>The course of the run, ending with its present state.</summary>
    public IReadOnlyList<Milestone> Milestones { get; }

    /// <summary>What was found, as a sentence.</summary>
    public string Message =>
        Count == 0 ? (Evaluations == 0 ? "Nothing has been evaluated." : $"Every evaluation failed ({Failures} of them). The first was {FirstFailure}")
        : (Feasible ? $"{Count} non-dominated point{(Count == 1 ? "" : "s")} from {Evaluations} evaluations" : $"No feasible point in {Evaluations} evaluations; the result is the least-violating one")
            + (Failures > 0 ? $" ({Failures} failed)" : "")
            + (StopReason == StopReason.Exhausted ? ". The search space is used up." : ".");

    private double[] Best()
    {
        int m = Problem.Objectives.Count;
        double[] best = Feasible ? _f[..m] : [.. Enumerable.Repeat(double.NaN, m)];
        for (int d = 0; Feasible && d < m; d++)
        {
            bool maximize = Problem.Objectives[d].Maximize;
            for (int cell = d; cell < _f.Length; cell += m)
            {
                best[d] = (maximize ? _f[cell] > best[d] : _f[cell] < best[d]) ? _f[cell] : best[d];
            }
        }

        return best;
    }
}
