using System.Text.Json.Nodes;
using HpcMopso.Studies.Findings;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Reports;

/// <summary>
/// What the page of a single run says beside its rows. The costliest parts begin at once, on other cores.
/// </summary>
internal sealed class RunSections
{
    /// <summary>As many as <see cref="Influence"/> looks at.</summary>
    private const int DriverSample = 2000;
    private readonly StoredRun _stored;
    private readonly Task<ModelFindings> _model;
    private readonly Task<JsonObject?> _convergence;
    private readonly Task<JsonObject> _findings;

    public RunSections(StoredRun stored, RunFiles files)
    {
        _stored = stored;
        var findings = RunFindings.Of(stored, files);
        Causes = findings.Causes;
        _model = Task.Run(() => new ModelFindings(stored, Modelled(stored)));
        _convergence = Task.Run(DescribeConvergence);
        _findings = Task.Run(findings.ToJson);
    }

    public CauseFinding[] Causes { get; }

    /// <param name="designs">By row of the page, those for which what-if charts are wanted most come first.</param>
    public JsonObject ToJson(IReadOnlyList<(int Row, double[] X)> designs)
    {
        ModelFindings model = _model.GetAwaiter().GetResult();
        return new JsonObject
        {
            ["findings"] = _findings.GetAwaiter().GetResult(),
            ["failureCourse"] = FailureCourse(),
            ["convergence"] = _convergence.GetAwaiter().GetResult(),
            ["drivers"] = model.Drivers(),
            ["whatIf"] = _stored.History == null ? null : model.WhatIf(designs),
        };
    }

    /// <summary>Of a run that only keeps its front, only the drivers are told, and a sample does for them.</summary>
    private static Evaluation[] Modelled(StoredRun stored) =>
        stored is { History: null, Starts.Count: 0 }
            ? Array.ConvertAll(Sample.Evenly(stored.Result.Count, DriverSample), stored.Result.Row)
            : [.. stored.Evaluations()];

    /// <summary>From the history, since the milestones also count failures that were since tried again.</summary>
    private JsonObject? FailureCourse()
    {
        if (_stored.History == null)
        {
            return null;
        }

        long[] failed = [.. Causes.SelectMany(own => own.Cause.Failures).Select(past => past.Id).Order()];
        long[] times = JointFront.TimesUpTo(_stored.Result);
        double Before(long time) =>
            time == times[^1] ? failed.Length
            : Array.BinarySearch(failed, time) is var place && place < 0 ? ~place
            : place;
        return new JsonObject
        {
            ["evaluations"] = Json.Array(times.Select(time => (double)time)),
            ["failures"] = Json.Array(times.Select(Before)),
        };
    }

    private JsonObject? DescribeConvergence()
    {
        if (_stored.Convergence is not { } convergence)
        {
            return null;
        }

        long[] times = JointFront.TimesUpTo(_stored.Result);
        return new JsonObject
        {
            ["evaluations"] = Json.Array(times.Select(time => (double)time)),
            ["share"] = Json.Array(convergence.Shares(times)),
            ["reference"] = Json.Array(convergence.Reference),
            ["outlook"] = convergence.Outlook,
        };
    }
}
