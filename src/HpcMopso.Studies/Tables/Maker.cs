using System.Text.RegularExpressions;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Tables;

/// <summary>How the program that wrote a row says that it stands.</summary>
internal enum Verdict
{
    Sound,
    Infeasible,
    Failed,
    Unfinished,
}

/// <summary>What the columns of another optimiser's table mean, judged by its header.</summary>
/// <param name="Name">The program.</param>
/// <param name="Objectives">The columns that it is known to use for objectives.</param>
/// <param name="Judge">Gives a row's verdict.</param>
internal sealed partial record Maker(string Name, int[] Objectives, Func<string[], Verdict> Judge)
{
    public const string Optuna = "Optuna";
    public const string Dakota = "Dakota";
    public const string Ax = "Ax";

    /// <summary>
    /// Added to a result file of MOEA Framework as it is read, since only its comments have the limits.
    /// </summary>
    public const string MoeaFeasible = "moea_feasible";

    /// <summary>How near to 0 an equality of Dakota's must be. Its table does not say.</summary>
    public const double DakotaTolerance = 1e-4;

    /// <summary>The columns of variables that have no names of their own.</summary>
    public int[] Variables { get; init; } = [];

    /// <summary>The same for constraints.</summary>
    public int[] Constraints { get; init; } = [];

    /// <summary>Those of them that are equalities, if the table tells them apart.</summary>
    public int[] Equalities { get; init; } = [];

    /// <summary>The column that lists a row's constraints, each of which holds up to 0; or −1.</summary>
    public int ConstraintList { get; init; } = -1;

    /// <summary>A column's name without what the program puts before it.</summary>
    public Func<string, string> OwnName { get; init; } = column => column;

    public static Maker? Of(string[] header) => OfOptuna(header) ?? OfAx(header) ?? OfDakota(header) ?? OfMoea(header);

    /// <summary>The numbers of a list as Python prints it, such as (np.float64(0.3), -1.0).</summary>
    public static double[] NumbersIn(string list) =>
        [
            .. NumpyType()
                .Replace(list, "")
                .Split([',', ' ', '(', ')', '[', ']'], StringSplitOptions.RemoveEmptyEntries)
                .Select(NumberIn),
        ];

    /// <summary>Joins the two rows of Optuna's header, and takes the % off one of Dakota's.</summary>
    public static void MendHeader(List<Record> sample, char delimiter)
    {
        if (sample is [var top, var below, ..] && IsTwoRowHeader(top.Cells, below.Cells))
        {
            IEnumerable<string> names = top.Cells.Zip(below.Cells, (kind, name) =>
                name == "" ? kind : $"{kind}_{name}"
            );
            sample[0] = top with { Cells = [.. names] };
            sample.RemoveAt(1);
        }

        if (
            delimiter == CellSplitter.Blanks
            && sample is [{ Cells: [['%', ..] first, ..] } header, ..]
            && first != "%eval_id"
        )
        {
            string[] cells = first == "%" ? header.Cells[1..] : [first[1..], .. header.Cells[1..]];
            bool fits = sample.Count == 1 || sample[1].Used == cells.Length;
            sample[0] = fits ? header with { Cells = cells } : header;
        }
    }

    private static bool IsTwoRowHeader(string[] top, string[] below) =>
        top.Length == below.Length
        && top.Contains("params")
        && top.Any(kind => kind is "value" or "values")
        && top.Zip(below).Any(column => column is ("number" or "state", ""));

    private static int[] Where(string[] header, Regex name) =>
        [.. Enumerable.Range(0, header.Length).Where(column => name.IsMatch(header[column]))];

    private static double NumberIn(string cell) => Numbers.TryParse(cell, out double value) ? value : double.NaN;

    /// <summary>A trial that was pruned or stopped early has no final values, and is not worth trying again.</summary>
    private static Verdict OfState(string[] cells, int state, bool isFeasible) =>
        (state < 0 ? "COMPLETE" : cells[state].Trim().Split('.')[^1].ToUpperInvariant()) switch
        {
            "COMPLETE" or "COMPLETED" or "1" => isFeasible ? Verdict.Sound : Verdict.Infeasible,
            "RUNNING" or "WAITING" or "CANDIDATE" or "STAGED" or "0" or "4" => Verdict.Unfinished,
            _ => Verdict.Failed,
        };

    /// <summary>As trials_dataframe() writes it, which leaves out the directions.</summary>
    private static Maker? OfOptuna(string[] header)
    {
        int[] objectives = Where(header, OptunaValue());
        int state = Array.IndexOf(header, "state");
        int list = Array.IndexOf(header, "system_attrs_constraints");
        bool isOptuna = state >= 0 || header.Any(name => name.StartsWith("params_", StringComparison.Ordinal));
        if (objectives.Length == 0 || !isOptuna || (header[objectives[0]] == "value" && !header.Contains("number")))
        {
            return null;
        }

        bool IsFeasible(string[] cells) => list < 0 || !NumbersIn(cells[list]).Any(value => value > 0);
        return new Maker(Optuna, objectives, cells => OfState(cells, state, IsFeasible(cells)))
        {
            ConstraintList = list,
            OwnName = column => OptunaPrefix().Replace(column, ""),
        };
    }

    /// <summary>Its parameters and metrics have their own names, and nothing tells them apart.</summary>
    private static Maker? OfAx(string[] header)
    {
        int state = Array.IndexOf(header, "trial_status");
        int feasible = Array.IndexOf(header, "is_feasible");
        bool IsFeasible(string[] cells) =>
            feasible < 0 || cells[feasible].Trim().ToUpperInvariant() is not ("FALSE" or "0");
        return state < 0 || !header.Contains("arm_name")
            ? null
            : new Maker(Ax, [], cells => OfState(cells, state, IsFeasible(cells)));
    }

    /// <summary>Only Dakota's own labels tell responses from variables. Its limits are 0 by default.</summary>
    private static Maker? OfDakota(string[] header)
    {
        int[] objectives = Where(header, DakotaObjective());
        int[] inequalities = Where(header, DakotaInequality());
        int[] equalities = Where(header, DakotaEquality());
        bool IsFeasible(string[] cells) =>
            !inequalities.Any(column => NumberIn(cells[column]) > 0)
            && !equalities.Any(column => Math.Abs(NumberIn(cells[column])) > DakotaTolerance);
        return objectives.Length + inequalities.Length + equalities.Length == 0
            ? null
            : new Maker(Dakota, objectives, cells => IsFeasible(cells) ? Verdict.Sound : Verdict.Infeasible)
            {
                Variables = Where(header, DakotaVariable()),
                Constraints = [.. inequalities, .. equalities],
                Equalities = equalities,
            };
    }

    private static Maker? OfMoea(string[] header)
    {
        int[] objectives = Where(header, MoeaObjective());
        int[] variables = Where(header, MoeaVariable());
        int feasible = Array.IndexOf(header, MoeaFeasible);
        return feasible < 0 && (objectives.Length == 0 || variables.Length == 0)
            ? null
            : new Maker("MOEA Framework", objectives, cells =>
                feasible >= 0 && cells[feasible] == "0" ? Verdict.Infeasible : Verdict.Sound
            )
            {
                Variables = variables,
                Constraints = Where(header, MoeaConstraint()),
            };
    }

    [GeneratedRegex(@"\b(np|numpy)\.\w+|\barray\b")]
    private static partial Regex NumpyType();

    [GeneratedRegex(@"^(value|values_.+)$")]
    private static partial Regex OptunaValue();

    [GeneratedRegex(@"^(params_|user_attrs_|values_(?!\d+$))")]
    private static partial Regex OptunaPrefix();

    [GeneratedRegex(@"^obj_fn(_\d+)?$")]
    private static partial Regex DakotaObjective();

    [GeneratedRegex(@"^nln_ineq_con_\d+$")]
    private static partial Regex DakotaInequality();

    [GeneratedRegex(@"^nln_eq_con_\d+$")]
    private static partial Regex DakotaEquality();

    [GeneratedRegex(@"^(cdv|ddriv|ddsiv|ddssv|ddsrv)_\d+$")]
    private static partial Regex DakotaVariable();

    [GeneratedRegex(@"^Var\d+$")]
    private static partial Regex MoeaVariable();

    [GeneratedRegex(@"^Obj\d+$")]
    private static partial Regex MoeaObjective();

    [GeneratedRegex(@"^Constr\d+$")]
    private static partial Regex MoeaConstraint();
}
