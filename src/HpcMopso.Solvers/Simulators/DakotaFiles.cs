using System.Text.RegularExpressions;
using HpcMopso.Solvers.Tasks;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Simulators;

/// <summary>Dakota's standard parameters and results files.</summary>
internal static partial class DakotaFiles
{
    public const string Parameters = "params.in";
    public const string Results = "results.out";

    /// <summary>The kinds of variable, in the order in which Dakota writes them.</summary>
    private enum Kind
    {
        Continuous,
        IntegerRange,
        IntegerSet,
        StringSet,
        RealSet,
    }

    /// <summary>
    /// Every function is asked for its value only. As in Dakota, the derivative list names the continuous variables all
    /// the same.
    /// </summary>
    public static string[] ParameterLines(Solver solver, long id, double[] x)
    {
        static string Line(object value, string tag) => $"{value, 43} {tag}";
        bool exact = solver.IsExactDakota;
        IEnumerable<(Variable Variable, string Value)> inFileOrder = solver.Inputs.Variables.Zip(
            solver.Inputs.Words(x)
        );
        (Variable Variable, string Value)[] listed =
        [
            .. exact ? inFileOrder.OrderBy(pair => KindOf(pair.Variable)) : inFileOrder,
        ];
        string[] derivatives =
        [
            .. listed
                .Index()
                .Where(pair => !pair.Item.Variable.IsDiscrete)
                .Select((pair, i) => Line(pair.Index + 1, $"DVV_{i + 1}:{pair.Item.Variable.Name}")),
        ];
        return
        [
            Line(x.Length, "variables"),
            .. listed.Select(pair => Line(Spell(pair.Variable, pair.Value, exact), pair.Variable.Name)),
            Line(solver.Outputs.Length, "functions"),
            .. solver.Outputs.Select((output, i) => Line(1, $"ASV_{i + 1}:{output.Name}")),
            Line(derivatives.Length, "derivative_variables"),
            .. derivatives,
            Line(0, "analysis_components"),
            Line(exact ? id + 1 : id, "eval_id"),
            Line(0, "metadata"),
        ];
    }

    /// <summary>Under format 1 the folders go to the end of PATH, where they hide no program.</summary>
    public static void SetEnvironment(Solver solver, WorkFolder folder, Dictionary<string, string> environment)
    {
        string[] folders = [".", folder.Path, solver.Folder, Environment.CurrentDirectory];
        string usual = Environment.GetEnvironmentVariable("PATH") ?? "/usr/bin:/bin";
        environment["PATH"] = string.Join(
            Path.PathSeparator,
            solver.IsExactDakota ? folders.Append(usual) : folders.Prepend(usual)
        );
        environment["DAKOTA_PARAMETERS_FILE"] = Parameters;
        environment["DAKOTA_RESULTS_FILE"] = Results;
    }

    public static string? ReadResults(WorkFolder folder)
    {
        var results = new FileInfo(folder[Results]);
        if (results.Exists && results.Length > LineReader.LongestLine)
        {
            throw new SimulatorException(
                $"{Results} is larger than the limit of {LineReader.LongestLine} bytes",
                Fault.Protocol
            );
        }

        return results.Exists ? File.ReadAllText(results.FullName).ReplaceLineEndings(" ").Trim() : null;
    }

    /// <summary>
    /// Each value may be followed by a label. Gradients and Hessians, in brackets, come after all the values.
    /// </summary>
    public static List<string> Values(Solver solver, string results)
    {
        if (results.StartsWith("fail", StringComparison.OrdinalIgnoreCase))
        {
            throw new SimulatorException($"the program reported {Quote.Of(results)}", Fault.Reported);
        }

        string[] outputs = [.. solver.Outputs.Select(output => output.Name)];
        var values = new List<string>();
        bool afterValue = false;
        foreach (string word in Answers.Words(results).TakeWhile(word => word[0] != '['))
        {
            bool isLabel = afterValue && (!LooksLikeNumber(word) || IsLabelWithDigit(word, outputs));
            afterValue = !isLabel;
            if (!isLabel)
            {
                values.Add(word);
                continue;
            }

            int place = Array.IndexOf(outputs, word);
            if (place >= 0 && place != values.Count - 1)
            {
                throw Answers.Unreadable(solver, results, $"has '{word}' as value {values.Count}, not {place + 1}");
            }
        }

        return values;
    }

    /// <summary>What starts like a number is held to be one, so that 1,5 cannot pass as a label.</summary>
    private static bool LooksLikeNumber(string word) =>
        char.IsAsciiDigit(word.TrimStart('+', '-', '.').FirstOrDefault()) || Numbers.TryParse(word, out _);

    /// <summary>Such as 2nd_mode; but neither 1,5 nor 1.5kg, which are values that went wrong.</summary>
    private static bool IsLabelWithDigit(string word, string[] outputs) =>
        !Numbers.TryParse(word, out _) && (outputs.Contains(word) || DigitsThenWord().IsMatch(word));

    [GeneratedRegex(@"^[0-9]+(?![eEdD][-+]?[0-9]*$)[\p{L}_][\w-]*$")]
    private static partial Regex DigitsThenWord();

    private static Kind KindOf(Variable variable) =>
        variable.Kind switch
        {
            VariableKind.Choice when variable.Labels.All(label => int.TryParse(label, out _)) => Kind.IntegerSet,
            VariableKind.Choice when variable.Labels.All(label => Numbers.TryParse(label, out _)) => Kind.RealSet,
            VariableKind.Choice => Kind.StringSet,
            VariableKind.Integer or VariableKind.Permutation or VariableKind.Subset => variable.Step > 1
                ? Kind.IntegerSet
                : Kind.IntegerRange,
            _ => variable.IsDiscrete ? Kind.RealSet : Kind.Continuous,
        };

    /// <summary>A real gets one digit more than Dakota writes, so that it round-trips.</summary>
    private static string Spell(Variable variable, string label, bool exact)
    {
        bool isReal = !variable.IsDiscrete || (exact && KindOf(variable) == Kind.RealSet);
        return isReal && Numbers.TryParse(label, out double real) && double.IsFinite(real)
            ? NumberFormat.Scientific(real, 16)
            : label;
    }
}
