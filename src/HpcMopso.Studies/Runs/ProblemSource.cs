using HpcMopso.Engine.Earlier;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Runs;

/// <summary>A built-in problem or a problem file: exactly one of the two.</summary>
internal sealed record ProblemSource(TestProblem? Builtin, ProblemFile? File)
{
    public Problem Problem => Builtin?.Problem ?? File!.Problem;

    public string[] Extras => File?.Extras ?? [];

    /// <summary>Null if there is no solver.</summary>
    public InputChanges? Inputs => field ??= File?.Solver is { } solver ? new InputChanges(solver) : null;

    public bool IsNoisy => File?.IsNoisy ?? false;

    public string Name => Builtin?.Name ?? Path.GetFileNameWithoutExtension(File!.Path);

    /// <param name="manifest">A run's.</param>
    /// <param name="problemFile">Takes the place of the one that the run names.</param>
    /// <param name="listener">Hears notes on the problem file.</param>
    /// <param name="needsSolver">Whether anything is to be evaluated.</param>
    public static ProblemSource Of(Manifest manifest, string? problemFile, IListener listener, bool needsSolver = true)
    {
        if (manifest.Name == null && problemFile == null)
        {
            throw new ArgumentException(
                "this run evaluates a function of the program that began it; to continue, make that call again"
            );
        }

        if (manifest.Builtin != null && problemFile == null)
        {
            return Find(manifest.Builtin, manifest.Objectives, manifest.Variables, listener);
        }

        return problemFile != null || System.IO.File.Exists(manifest.ProblemFile)
            ? new ProblemSource(null, ProblemFile.Read(problemFile ?? manifest.ProblemFile!, listener, needsSolver))
            : throw new FileNotFoundException("the run's problem file has moved: name it with --problem");
    }

    public Manifest Manifest(int workers, string[] from) =>
        new(Builtin?.Name, Problem.Objectives.Count, Problem.Variables.Count, File?.Path, workers)
        {
            From = from,
            Cases = File?.Quantities.Cases.Names ?? [],
        };

    /// <summary>The start points in some runs and tables. It says what it took from each.</summary>
    public List<StartPoint> StartsFrom(IEnumerable<TableRequest> requests)
    {
        var matcher = new Matcher(Problem, new FormulaJudge(this));
        var starts = new List<StartPoint>();
        foreach (TableRequest request in requests)
        {
            NamedTable table = Table.Read(request);
            Matched matched = matcher.Match(Table.Prepared(table, Problem, request.Listener));
            if (table is { Variables: null, Rows: [] })
            {
                throw new InvalidDataException($"{table.Name} has no row to start from.");
            }

            int inside = matched.Starts.Count(start =>
                !start.IsPending && Problem.Variables.Zip(start.X).All(cell => cell.First.Takes(cell.Second))
            );
            string use = matched.HasResults ? "results, which cost no budget" : "points, which will be evaluated first";
            string kept = table.IsOnlyFront && matched.HasResults ? " It has only kept its front." : "";
            request.Listener.Say($"From {request.Path}: took {inside} {use}.{matched.Remarks}{kept}");
            var earlier = RunFiles.At(request.Path, request.Listener);
            starts.AddRange(Inputs?.Inherited(matched.Starts, earlier) ?? matched.Starts);
        }

        return starts;
    }

    /// <summary>The rows of one sheet, which must all be readable. It says what it left out.</summary>
    public (NamedTable Table, Matched Matched) Read(TableRequest request, Purpose purpose) =>
        Read(request, new Matcher(Problem, new FormulaJudge(this), purpose) { SkipsInvalid = request.SkipInvalid });

    public static (NamedTable Table, Matched Matched) Read(TableRequest request, Matcher matcher)
    {
        NamedTable written = Table.Read(request with { IsSheet = true });
        if (written.Columns.Length == 0)
        {
            return (written, new Matched([], HasResults: false, "", new ColumnMap(written, [], [])));
        }

        Matched matched = matcher.Match(Table.Prepared(written, matcher.Problem, request.Listener));
        if (matched.Remarks != "")
        {
            request.Listener.Say($"{written.Name}:{matched.Remarks}");
        }

        return (written, matched);
    }

    /// <summary>A problem file that only describes the problem, for commands that evaluate nothing.</summary>
    public static ProblemSource Described(string path, IListener listener) =>
        Find(path, objectives: null, variables: null, listener, needsSolver: false);

    public static bool IsBuiltin(string name) => TestProblem.Names.Contains(name.ToLowerInvariant());

    public static ProblemSource Find(
        string name,
        int? objectives,
        int? variables,
        IListener listener,
        bool needsSolver = true
    )
    {
        if (IsBuiltin(name))
        {
            return new ProblemSource(TestProblem.Create(name, objectives, variables), null);
        }

        if (name == "-")
        {
            throw new ArgumentException(
                "a problem file cannot come from stdin: its folder is needed to find the program, and to resume"
            );
        }

        if (!System.IO.File.Exists(name))
        {
            bool looksLikePath = name.AsSpan().ContainsAny('.', '/', Path.DirectorySeparatorChar);
            throw new FileNotFoundException(
                looksLikePath
                    ? $"there is no problem file '{name}'"
                    : $"{Quote.Of(name)} is neither a file nor a built-in problem; "
                        + $"{Quote.Suggest(name, TestProblem.Names)}"
            );
        }

        if (objectives != null || variables != null)
        {
            throw new ArgumentException("--n-obj and --n-var only size a built-in problem");
        }

        return new ProblemSource(null, ProblemFile.Read(name, listener, needsSolver));
    }
}
