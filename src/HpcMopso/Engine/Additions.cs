using HpcMopso.Engine.Ledger;

namespace HpcMopso.Engine;

/// <summary>
/// Sets some added rows against a run's records, so that a table can be added again as it grows. A row that the run has
/// already is passed over, and one that fills in an unfinished record takes its place. Each record answers for one row.
/// </summary>
internal sealed class Additions
{
    private readonly RunState _run;
    private readonly List<StartPoint> _rows;
    private readonly Evaluation[] _records;
    private readonly Dictionary<DesignKey, List<Evaluation>> _unclaimed;

    // By row: the record that says all that it does, and the unfinished record that it fills in.
    private readonly Evaluation?[] _twins;
    private readonly Evaluation?[] _filledIn;

    /// <param name="run">The run.</param>
    /// <param name="rows">They have been judged.</param>
    /// <param name="heedsForgotten">Whether a row that was forgotten counts as one that the run has.</param>
    public Additions(RunState run, List<StartPoint> rows, bool heedsForgotten)
    {
        _run = run;
        _rows = rows;
        _records = [.. rows.Select(RecordOf)];
        var designs = _records.Select(record => new DesignKey(record.X)).ToHashSet();
        _unclaimed = run
            .Ledger.Records.Where(record => heedsForgotten || record.State != EvaluationState.Forgotten)
            .Where(record => designs.Contains(new DesignKey(record.X)))
            .GroupBy(record => new DesignKey(record.X))
            .ToDictionary(design => design.Key, design => design.ToList());
        _twins = new Evaluation?[rows.Count];
        _filledIn = new Evaluation?[rows.Count];

        // The closest matches go first, so that a looser one cannot take another row's record.
        Pair(_twins, (row, old) => Includes(old, row) && Includes(row, old));
        Pair(_filledIn, (row, old) => old.IsUnfinished && Includes(row, old));
        Pair(_twins, (row, old) => Includes(old, row));

        long nextId = run.Ledger.Given.LeastId - Unpaired.Count();
        Ids = [.. _records.Select((_, i) => (_twins[i] ?? _filledIn[i])?.Id ?? nextId++)];
        Origin OriginOf(int i) => (_filledIn[i] ?? _records[i]).Origin;
        Records = [.. Changes.Select(i => _records[i] with { Id = Ids[i], Origin = OriginOf(i) })];
    }

    /// <summary>By row.</summary>
    public long[] Ids { get; }

    /// <summary>What must be put into the ledger.</summary>
    public Evaluation[] Records { get; }

    /// <summary>The rows of <see cref="Records"/>.</summary>
    public List<StartPoint> NewRows => [.. Changes.Select(i => _rows[i])];

    /// <summary>Null if all rows are new.</summary>
    public string? NoticeOfTwins
    {
        get
        {
            int first = Array.FindIndex(_twins, twin => twin != null);
            return first < 0
                ? null
                : $"The run has {_rows.Count - Records.Length} of these {_rows.Count} rows already, so they are not "
                    + $"added again. The first is {_rows[first].Place}, which has the id {Ids[first]}.";
        }
    }

    /// <summary>Null unless a row is of a point that the run has handed out, and will go on waiting for.</summary>
    public string? NoticeOfOutstanding
    {
        get
        {
            var added = Records
                .Where(record => !record.IsUnfinished)
                .Select(record => new DesignKey(record.X))
                .ToHashSet();
            IEnumerable<long> ids = _run
                .Pending.Where(state => state is PointState.Outstanding or PointState.Released)
                .Select(point => point.Generation.FirstId + point.Row)
                .Where(id => added.Contains(new DesignKey(_run.PointOf(id))));
            return ids.ToArray() is [long id, ..]
                ? $"An added row is the point that was handed out as id {id}. The run still waits for that id's result."
                : null;
        }
    }

    private IEnumerable<int> Changes => Enumerable.Range(0, _rows.Count).Where(i => _twins[i] == null);

    private IEnumerable<int> Unpaired => Changes.Where(i => _filledIn[i] == null);

    /// <summary>Whether a record says all that another of its design does.</summary>
    private static bool Includes(Evaluation fuller, Evaluation other)
    {
        if (fuller.Failure != null || other.Failure != null)
        {
            return fuller.Failure != null && (other.Failure != null || other.IsUnfinished);
        }

        return other
            .F.Concat(other.G)
            .Zip(fuller.F.Concat(fuller.G))
            .All(cell => double.IsNaN(cell.First) || cell.First == cell.Second);
    }

    private Evaluation RecordOf(StartPoint row)
    {
        StartPoint copy = WarmStart.Checked(row, row.Place!, _run.Problem, _run.Space);
        return WarmStart.RecordOf(copy with { Extras = _run.Ledger.Extras.Checked(row.Extras) }, id: -1, _run.Problem);
    }

    /// <summary>Gives each row that has no record yet the first of its design that fits and is free.</summary>
    private void Pair(Evaluation?[] partners, Func<Evaluation, Evaluation, bool> fits)
    {
        foreach (int i in Unpaired.ToArray())
        {
            List<Evaluation> candidates = _unclaimed.GetValueOrDefault(new DesignKey(_records[i].X), []);
            partners[i] = candidates.Find(old => fits(_records[i], old));
            if (partners[i] is { } partner)
            {
                candidates.Remove(partner);
            }
        }
    }
}
