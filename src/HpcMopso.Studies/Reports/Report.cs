using HpcMopso.Storage;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Reports;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies;

/// <summary>Writes the page of `hpcmopso report`: one file, which works offline, for exploring a front.</summary>
public static class Report
{
    /// <summary>Of a run's folder, a checkpoint or a table.</summary>
    /// <param name="source">Its path.</param>
    /// <param name="page">The file to write.</param>
    /// <param name="objectives">
    /// The columns that are objectives, with their directions. By default a run's own, or every numeric column.
    /// </param>
    /// <param name="listener">Hears how it was read.</param>
    public static void Write(
        string source,
        string page,
        IReadOnlyList<Objective>? objectives = null,
        IListener? listener = null
    )
    {
        static string? Listed(IEnumerable<Objective>? some) =>
            some?.Any() == true ? Csv.Line(some.Select(objective => objective.Name)) : null;
        var request = new TableRequest(source, listener ?? new KeptMessages())
        {
            Objectives = Listed(objectives),
            Maximize = Listed(objectives?.Where(objective => objective.Maximize)),
        };
        Write([request], page);
    }

    /// <summary>Of a result, with all of its evaluations if it has its history.</summary>
    public static void Write(Result result, string page) =>
        Write([FrontOf(new StoredRun(result, result.History, []), page, folder: null)], page);

    /// <summary>Overlays the fronts and the progress of runs or tables, whose columns are matched by name.</summary>
    /// <param name="sources">Their paths. They must have the same objectives.</param>
    /// <param name="page">The file to write.</param>
    /// <param name="listener">Hears how they were read.</param>
    public static void Compare(IEnumerable<string> sources, string page, IListener? listener = null) =>
        Write([.. sources.Select(source => new TableRequest(source, listener ?? new KeptMessages()))], page);

    /// <summary>A run's folder, if it has one, gives the page its name and the links to the solver's files.</summary>
    internal static PageFront FrontOf(StoredRun stored, string page, string? folder, StopReason? reason = null)
    {
        Result result = stored.Result;
        var files = new RunFiles(folder ?? Path.ChangeExtension(Path.GetFullPath(page), null), new KeptMessages());
        string[] extras = RunResults.ExtrasAmong(stored.Records().Select(record => record.Extras));
        var results = new RunResults(files, folder == null ? null : Manifest.TryRead(files), result, extras);
        string ending = Names.Of(reason ?? result.StopReason);
        var view = RunView.OfResults(files, results, results.Summary(ending, seconds: null), stored);
        return PageFront.Of(view, result, results.Front);
    }

    internal static void Write(TableRequest[] requests, string page)
    {
        Array.ForEach(requests, request => RequireApart(request, page));
        Write(Array.ConvertAll(requests, PageFront.Read), page);
    }

    internal static void Write(PageFront[] fronts, string page) =>
        FrontReport.Write(Comparison.Of(fronts), Prepared(page));

    internal static void RequireApart(TableRequest request, string page)
    {
        if (Path.GetFullPath(page) == Path.GetFullPath(request.Path))
        {
            throw new ArgumentException($"'{page}' is the table itself; choose another name for the page");
        }
    }

    /// <summary>Makes the page's folder. A run's own files are never replaced.</summary>
    internal static string Prepared(string page)
    {
        if (RunStore.Owns(page) || RunFiles.IsCheckpoint(page))
        {
            throw new ArgumentException($"'{page}' belongs to a stored run; choose another name for the page");
        }

        page =
            Directory.Exists(page) || Path.EndsInDirectorySeparator(page) ? Path.Join(page, RunFiles.ReportName) : page;
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(page))!);
        return page;
    }
}
