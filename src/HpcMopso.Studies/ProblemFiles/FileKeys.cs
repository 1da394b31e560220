namespace HpcMopso.Studies.ProblemFiles;

/// <param name="Name">As the file has it.</param>
/// <param name="Example">A value, or null for a table.</param>
/// <param name="Meaning">In Markdown.</param>
internal sealed record FileKey(string Name, string? Example, string Meaning);

/// <summary>The keys that one place of a problem file may have.</summary>
internal sealed record KeySet(string Place, FileKey[] Keys)
{
    public string[] Names { get; } = Array.ConvertAll(Keys, key => key.Name);

    public IEnumerable<string> Markdown() =>
        [
            $"## {Place}",
            "",
            "| Key | Meaning |",
            "|---|---|",
            .. Keys.Select(key =>
                $"| `{key.Name}{(key.Example == null ? "" : $" = {key.Example}")}` | {key.Meaning} |"
            ),
            "",
        ];
}

/// <summary>
/// Every key of a problem file. The readers allow these and no others, and the reference is made from them.
/// </summary>
internal static class FileKeys
{
    public static KeySet Settings { get; } =
        new(
            "Above the first table",
            [
                new("command", "[\"ccx\", \"job\"]", "The program and its arguments. No shell reads them"),
                new("protocol", "\"files\"", "How it is talked to: `lines` (the default), `files`, `args` or `dakota`"),
                new("timeout", "\"8h\"", "The limit on one attempt, in seconds or with a unit. None by default"),
                new("retries", "1", "Further attempts after a fault; 1 by default"),
                new("grace", "5", "Seconds between SIGTERM and SIGKILL; 5 by default"),
                new("ok_exit_codes", "[0, 3]", "All the exit codes that mean success"),
                new(
                    "outage_wait",
                    "\"1h\"",
                    "How long to wait for a solver or a queue that is down; an hour by default"
                ),
                new(
                    "files",
                    "[\"mesh\", \"*.dat\"]",
                    "Files, folders and patterns that are copied into each work folder"
                ),
                new("links", "[\"big.mesh\"]", "Those that are linked instead. The solver must not write to them"),
                new("templates", "[\"job.inp\"]", "Files that are copied with their fields filled in"),
                new("stdin", "\"job.inp\"", "A template or file that is the standard input"),
                new(
                    "keep_work",
                    "\"front\"",
                    "Which folders are kept: `all` (the default), `front` with the failures, or `none`"
                ),
                new(
                    "precheck",
                    "[\"./fits\"]",
                    "A cheap program that speaks `lines`, and passes a point with 0 or less"
                ),
                new("extras", "[\"mesh\"]", "Further words of each answer, which are only recorded"),
                new("noisy", "true", "The results vary by chance"),
                new("format", "2", "1 by default. 2 runs a Dakota driver exactly as Dakota does"),
            ]
        );

    public static KeySet Tables { get; } =
        new(
            "Tables",
            [
                new("variables", null, "What the search chooses"),
                new("outputs", null, "What the solver gives"),
                new("objectives", null, "What is minimised or maximised"),
                new("constraints", null, "Limits, and values that are only recorded"),
                new("linear", null, "Linear constraints, which every point satisfies"),
                new("baseline", null, "Today's design: a value for each variable"),
                new("steps", null, "Several programs in place of `command`, each under `[[steps]]`"),
                new("cases", null, "Values under each of which a design is run, as `gust = { load = 2.5 }`"),
                new("data", null, "Measured curves, for formulas"),
                new("queue", null, "A cluster that runs each task as a job"),
            ]
        );

    public static KeySet Variable { get; } =
        new(
            "An entry of [variables]",
            [
                new("min", "0.1", "The least value of a number"),
                new("max", "5", "The greatest. Equal bounds fix it"),
                new("log", "true", "Search evenly in the logarithm"),
                new("integer", "true", "Whole numbers only"),
                new("step", "0.25", "Only min, min + step and so on"),
                new("count", "[4, 2]", "An array of this length or shape"),
                new("choices", "[\"steel\", \"brass\"]", "One of these labels"),
                new("permutation", "5", "An order of this many items"),
                new("subset", "[\"a\", \"b\", \"c\"]", "Some of these labels"),
                new("table", "\"sections.csv\"", "A row of this catalogue"),
                new("ordered", "true", "Neighbouring choices are alike"),
                new("size", "[1, 2]", "A subset's size, or its least and greatest"),
                new("when", "{ section = [\"tube\"] }", "It exists only where its parents have these values"),
                new("default", "0", "What formulas and solvers get while it does not exist"),
            ]
        );

    public static KeySet Output { get; } =
        new(
            "An entry of [outputs]",
            [
                new("pattern", "'sag = (\\S+)'", "A regular expression whose first group is the value"),
                new("column", "\"force\"", "A table's column, by name or position, as a curve"),
                new("file", "\"job.dat\"", "Where to look, in the work folder; stdout by default"),
                new("take", "\"max\"", "`last`, `first`, `min`, `max`, `mean`, `sum`, `only` or `all`"),
                new("count", "4", "An array of this length or shape"),
            ]
        );

    public static KeySet Objective { get; } =
        new(
            "An entry of [objectives]",
            [
                new("minimize", "\"width * gap\"", "A formula. For an output, write only `cost = \"minimize\"`"),
                new("maximize", "\"1 / sag\"", "The same, where more is better"),
                new("minimise", "\"width * gap\"", "Another spelling"),
                new("maximise", "\"1 / sag\"", "Another spelling"),
            ]
        );

    public static KeySet Constraint { get; } =
        new(
            "An entry of [constraints]",
            [
                new("formula", "\"width / gap\"", "Its value. By default the output or the objective of its name"),
                new("min", "0", "The least allowed value"),
                new("max", "250", "The greatest. With no limit it is only recorded"),
                new("equals", "1", "Both at once"),
                new("tolerance", "1e-4", "How far outside still holds; 1e-4 for `equals`, else 0"),
                new("count", "4", "An array, of which each entry is limited"),
            ]
        );

    public static KeySet Linear { get; } =
        new(
            "An entry of [linear]",
            [
                new("terms", "{ width = 2, gap = 1 }", "The coefficient of each variable"),
                new("min", "0", "The least sum"),
                new("max", "10", "The greatest"),
                new("equals", "1", "Both at once"),
            ]
        );

    public static KeySet Step { get; } =
        new(
            "Each of [[steps]]",
            [
                new("command", "[\"mesher\", \"part.geo\"]", "The program and its arguments"),
                new("name", "\"mesh\"", "What messages call it"),
                new("timeout", "\"2h\"", "Its own limit; by default the file's"),
                new("ok_exit_codes", "[0, 3]", "Its own codes of success; by default the file's"),
                new("stdin", "\"part.geo\"", "A file of the work folder that is its standard input"),
            ]
        );

    public static KeySet Data { get; } =
        new(
            "An entry of [data]",
            [
                new("file", "\"test.csv\"", "A table beside the problem file"),
                new("column", "\"force\"", "Its column, by name or position"),
            ]
        );

    public static KeySet Queue { get; } =
        new(
            "[queue]",
            [
                new("kind", "\"slurm\"", "The scheduler"),
                new("options", "[\"--time=2:00:00\"]", "Words for `sbatch`"),
                new("poll", "10", "Seconds between looks at the queue; by default from 1 to 30"),
            ]
        );

    public static KeySet[] All =>
        [Settings, Tables, Variable, Output, Objective, Constraint, Linear, Step, Data, Queue];
}
