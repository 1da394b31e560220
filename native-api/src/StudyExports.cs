using System.Runtime.InteropServices;
using HpcMopso.Studies;
using HpcMopso.Studies.Reports;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Native;

/// <summary>Run folders and reports.</summary>
internal static unsafe partial class StudyExports
{
    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_study_open")]
    public static Status Open(byte* folder, nint problem, nint options, double maxSeconds, nint* optimizer) =>
        OptimizerHandle.From(problem, options, optimizer, (p, o, said) =>
        {
            LocateCharts();
            var kept = new StudyOptions { TimeLimit = RunExports.TimeLimit(maxSeconds), Listener = said };
            var study = Study.Open(Args.Text(folder, "folder"), p, o.Settings, o.StartsFor(p, said), kept);
            return (study.Optimizer, study);
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_study_finish")]
    public static Status Finish(nint optimizer, int reason) => Call.Write<OptimizerHandle>(optimizer, h =>
        {
            Study study = h.Study
                ?? throw new InvalidOperationException(
                    "this optimiser has no folder; make it with hpcmopso_study_open"
                );
            study.Finish(Checked(reason));
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_report")]
    public static Status OfResult(nint result, byte* page, int reason) => Call.Read<ResultHandle>(result, h =>
        {
            LocateCharts();
            string path = Args.Text(page, "page");
            Report.Write([FrontOf(h, path, reason)], path);
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_report_compare")]
    public static Status Compare(nuint count, nint* results, nint* paths, nint* names, byte* page) =>
        Call.Guard(() =>
        {
            int size = Args.Size(count, "count", Comparison.MostFronts);
            string target = Args.Text(page, "page");
            PageFront Read(int place)
            {
                if (results == null || results[place] == 0)
                {
                    var request = new TableRequest(
                        Args.Text(paths == null ? null : (byte*)paths[place], "a path"),
                        new KeptMessages()
                    );
                    Report.RequireApart(request, target);
                    return PageFront.Read(request);
                }

                PageFront? front = null;
                Handles.Use<ResultHandle>(results[place], exclusive: false, h =>
                    front = FrontOf(h, target, (int)StopReason.Running) with { Name = h.Folder ?? $"run {place + 1}" }
                );
                return front!;
            }

            PageFront Named(int place) =>
                names == null || names[place] == 0
                    ? Read(place)
                    : Read(place) with
                    {
                        Name = Args.Text((byte*)names[place], "a name"),
                    };
            LocateCharts();
            Report.Write([.. Enumerable.Range(0, size).Select(Named)], target);
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_report_load")]
    public static Status OfPath(byte* source, byte* page, nuint count, nint* objectives, int* senses) =>
        Call.Guard(() =>
        {
            nint[] names = Args.Span(objectives, (nuint)Args.Size(count, "n_obj", Limits.Objectives), "objectives")
                .ToArray();
            bool[] maximize = Args.Senses(senses, count);
            Objective[] chosen =
            [
                .. names.Select(
                    (name, d) => new Objective(Args.Text((byte*)name, "a name"), maximize.ElementAtOrDefault(d))
                ),
            ];
            LocateCharts();
            Report.Write(Args.Text(source, "source"), Args.Text(page, "page"), chosen);
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_charts_load")]
    public static Status LoadCharts(byte* folder) => Call.Guard(() => Charts.UseFolder(Args.Text(folder, "folder")));

    private static PageFront FrontOf(ResultHandle result, string page, int reason) =>
        Report.FrontOf(result.Stored, page, result.Folder, reason == (int)StopReason.Running ? null : Checked(reason));

    private static void LocateCharts()
    {
        string? library = OperatingSystem.IsLinux() ? Marshal.PtrToStringUTF8(LibraryPath()) : null;
        Charts.LibraryFolder = Path.GetDirectoryName(library) ?? AppContext.BaseDirectory;
    }

    [LibraryImport("host", EntryPoint = "host_library_path")]
    private static partial nint LibraryPath();

    private static StopReason Checked(int reason) =>
        Enum.IsDefined((StopReason)reason)
            ? (StopReason)reason
            : throw new ArgumentException($"there is no stop reason {reason}");
}
