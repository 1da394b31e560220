using System.Runtime.InteropServices;
using HpcMopso.Engine.Ledger;
using HpcMopso.Studies.Findings;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Text;

namespace HpcMopso.Native;

/// <summary>hpcmopso_result: a snapshot of the front.</summary>
internal sealed unsafe class ResultHandle(StoredRun stored) : IDisposable
{
    public Result Result => stored.Result;

    public StoredRun Stored => stored;

    /// <summary>The run's folder, if it has one.</summary>
    public string? Folder { get; init; }

    public Rejections Rejections =>
        Result.Rejected > 0 && Folder != null
            ? Rejections.Read(new RunFiles(Folder, new KeptMessages()))
            : Rejections.None;

    public string Notice { get; init; } = "";

    public IReadOnlyList<Evaluation> History { get; init; } = stored.History ?? [];

    public IEnumerable<IReadOnlyList<Extra>> FrontExtras => Enumerable.Range(0, Result.Count).Select(Result.ExtrasOf);

    public IEnumerable<IReadOnlyList<Extra>> HistoryExtras => History.Select(row => row.Extras);

    public string[] ExtraNames
    {
        get
        {
            IEnumerable<Evaluation> records = (History as HistorySnapshot)?.NotPlain ?? History;
            IEnumerable<Extra> ofFront = Result.HasExtras ? FrontExtras.SelectMany(extras => extras) : [];
            return field ??= [
                .. records.SelectMany(row => row.Extras).Concat(ofFront).Select(extra => extra.Name).Distinct(),
            ];
        }
    }

    public OwnedTexts Texts { get; } = new();

    public void Dispose() => Texts.Dispose();

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_create")]
    public static Status Create(nint optimizer, nint* result) =>
        Call.Read<OptimizerHandle>(optimizer, h => Handles.Publish(result, () =>
            {
                Result front = h.Optimizer.GetResult();
                return new ResultHandle(new StoredRun(front, front.History, [])) { Folder = h.Study?.Folder };
            }));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_destroy")]
    public static Status Destroy(nint result) => Call.Destroy<ResultHandle>(result);

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_size")]
    public static Status Size(nint result, nuint* rows) =>
        Call.Read<ResultHandle>(result, h => Args.Put(rows, (nuint)h.Result.Count));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_summary")]
    public static Status Summary(nint result, long* evaluations, long* failures, int* feasible, StopReason* reason) =>
        Call.Read<ResultHandle>(result, h =>
        {
            Args.Put(evaluations, h.Result.Evaluations);
            Args.Put(failures, h.Result.Failures);
            Args.Put(feasible, h.Result.Feasible ? 1 : 0);
            Args.Put(reason, h.Result.StopReason);
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_rejected")]
    public static Status Rejected(nint result, long* rejected) =>
        Call.Read<ResultHandle>(result, h => Args.Put(rejected, h.Result.Rejected));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_recent_gain")]
    public static Status RecentGain(nint result, double* gain) =>
        Call.Read<ResultHandle>(result, h => Args.Put(gain, h.Stored.Convergence?.RecentGain ?? double.NaN));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_message")]
    public static Status Message(nint result, nint* message) =>
        Call.Read<ResultHandle>(result, h => Args.Put(message, h.Texts.Of(h.Rejections.MessageOf(h.Result))));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_findings")]
    public static Status Findings(nint result, nint* json) => Call.Read<ResultHandle>(result, h =>
        {
            var findings = new RunFindings(h.Result, h.Stored.History, h.Rejections);
            Args.Put(json, h.Texts.Of(findings.ToJson().ToJsonString()));
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_sizes")]
    public static Status Sizes(nint result, nuint* variables, nuint* objectives, nuint* constraints) =>
        Call.Read<ResultHandle>(result, h => Args.PutSizes(h.Result.Problem, variables, objectives, constraints));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_describe")]
    public static Status Describe(nint result, nint* json) => Call.Read<ResultHandle>(result, h =>
        {
            System.Text.Json.Nodes.JsonObject description = h.Result.Problem.ToJson();
            description["settings"] = h.Result.Settings.ToJson();
            Args.Put(json, h.Texts.Of(description.ToJsonString()));
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_ids")]
    public static Status Ids(nint result, long* ids, nuint length) =>
        Call.Read<ResultHandle>(result, h => Args.CopyOut(h.Result.Ids, ids, length, "ids"));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_x")]
    public static Status X(nint result, double* x, nuint length) =>
        Call.Read<ResultHandle>(result, h => Args.CopyOut(h.Result.X, x, length, "x"));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_f")]
    public static Status F(nint result, double* f, nuint length) =>
        Call.Read<ResultHandle>(result, h => Args.CopyOut(h.Result.F, f, length, "f"));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_g")]
    public static Status G(nint result, double* g, nuint length) =>
        Call.Read<ResultHandle>(result, h => Args.CopyOut(h.Result.G, g, length, "g"));
}
