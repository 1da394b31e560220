namespace HpcMopso.Studies.ProblemFiles;

/// <summary>A problem, and how it is evaluated.</summary>
/// <param name="Path">The file, as an absolute path.</param>
/// <param name="Problem">What the optimiser sees.</param>
/// <param name="Quantities">Its objectives and constraints, from the variables and the solver's outputs.</param>
/// <param name="Checks">What is checked before the solver runs.</param>
/// <param name="Solver">Null if it is all formulas, or if nothing is to be evaluated.</param>
/// <param name="Precheck">The program that screens points, if there is one.</param>
internal sealed record ProblemFile(
    string Path,
    Problem Problem,
    Quantities Quantities,
    CheapChecks Checks,
    Solver? Solver,
    Solver? Precheck
)
{
    private const int NewestFormat = 2;

    /// <summary>Whether it says that its solver's results vary by chance.</summary>
    public bool IsNoisy { get; private init; }

    /// <summary>The outputs that are only recorded.</summary>
    public string[] Extras => Quantities.Extras;

    /// <param name="path">The file.</param>
    /// <param name="listener">Hears notes on it.</param>
    /// <param name="needsSolver">If not, its command may be missing, and is not looked at.</param>
    public static ProblemFile Read(string path, IListener listener, bool needsSolver = true)
    {
        var root = TomlEntry.Read(path, listener);
        int format = ReadFormat(root["format"]);
        root.Allow([.. FileKeys.Settings.Names, .. FileKeys.Tables.Names]);
        string fullPath = System.IO.Path.GetFullPath(path);
        string folder = System.IO.Path.GetDirectoryName(fullPath)!;
        var solvers = new SolverEntries(root, folder, format, listener);
        var tables = new ProblemTables(root, solvers.Protocol, folder, listener);
        Quantities quantities = tables.Quantities;
        CheapChecks checks = root.Checked(() => new CheapChecks(quantities, tables.Constraints));
        Problem problem = root.Checked(() =>
            new Problem(quantities.Variables, tables.Objectives, checks.Constraints)
            {
                Linear = [.. tables.Linear, .. checks.Linear],
                Precheck = checks.HasFormulas || root["precheck"] != null ? checks.Check : null,
                Baseline = ValueEntries.ReadBaseline(root["baseline"], quantities.Variables),
            }
        );
        return new ProblemFile(
            fullPath,
            problem,
            quantities,
            checks,
            needsSolver ? solvers.Read(quantities) : null,
            solvers.ReadPrecheck(quantities)
        )
        {
            IsNoisy = root["noisy"]?.Flag ?? false,
        };
    }

    private static int ReadFormat(TomlEntry? entry) =>
        entry switch
        {
            null => 1,
            { Number: 1 or NewestFormat } => (int)entry.Number,
            _ => throw entry.Error(
                $"this file has format version {entry.Number}, but this release reads versions 1 to {NewestFormat}"
            ),
        };
}
