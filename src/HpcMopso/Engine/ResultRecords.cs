namespace HpcMopso.Engine;

/// <summary>Turns results into records of the ledger.</summary>
internal static class ResultRecords
{
    /// <summary>The record of one of some results whose ids and sizes have been checked.</summary>
    public static Evaluation RecordOf(this RunState run, in Reports reports, int index)
    {
        long id = reports.Ids[index];
        double[] asked = run.PointOf(id);
        double[] x = reports.X.IsEmpty ? asked : reports.Row(reports.X, index);
        double[] f = reports.Row(reports.F, index);
        double[] g = reports.Row(reports.G, index);
        bool isAmended = !x.AsSpan().SequenceEqual(asked);
        return new Evaluation(
            id,
            x,
            f,
            g,
            reports.SecondsOf(index),
            run.Ledger.Scorer.FailureOf(f, g, reports.Cause(index))
        )
        {
            Extras = run.Ledger.Extras[id],
            Origin = run.Ledger.OriginOf(id, x),
            IsAmended = isAmended,
            Exclusion = isAmended ? reports.ExclusionOf(index) : run.Starts.ExclusionOf(id),
        };
    }
}
