using System.Globalization;
using HpcMopso.Cli.Text;

namespace HpcMopso.Cli.Simulators;

/// <summary>Dakota's standard parameters and results files.</summary>
internal static class DakotaFiles
{
    public const string Parameters = "params.in";
    public const string Results = "results.out";

    /// <summary>
    /// Every function is asked for its value only. As in Dakota, the derivative list names the continuous variables all
    /// the same.
    /// </summary>
    public static string[] ParameterLines(Problem problem, long id, double[] x)
    {
        static string Line(object value, string tag) => $"{value, 43} {tag}";
        string[] outputs = [.. problem.Names.Skip(x.Length)];
        (int Index, Variable Item)[] continuous = [.. problem.Variables.Index().Where(v => !v.Item.IsDiscrete)];
        return
        [
            Line(x.Length, "variables"),
            .. problem.Variables.Select(
                (variable, k) =>
                    Line(variable.IsDiscrete ? Numbers.Format(variable, x[k]) : Scientific(x[k]), variable.Name)
            ),
            Line(outputs.Length, "functions"),
            .. outputs.Select((name, i) => Line(1, $"ASV_{i + 1}:{name}")),
            Line(continuous.Length, "derivative_variables"),
            .. continuous.Select((v, i) => Line(v.Index + 1, $"DVV_{i + 1}:{v.Item.Name}")),
            Line(0, "analysis_components"),
            Line(id, "eval_id"),
            Line(0, "metadata"),
        ];
    }

    public static string? ReadResults(string folder)
    {
        var results = new FileInfo(Path.Join(folder, Results));
        if (results.Exists && results.Length > LineReader.LongestLine)
        {
            throw new SimulatorException(
                $"{Results} is larger than the limit of {LineReader.LongestLine} bytes",
                breaksProtocol: true
            );
        }

        return results.Exists ? File.ReadAllText(results.FullName).ReplaceLineEndings(" ").Trim() : null;
    }

    /// <summary>
    /// Each value may be followed by a label. Gradients and Hessians, in brackets, come after all the values.
    /// </summary>
    public static List<string> Values(ProblemFile file, string results)
    {
        if (results.StartsWith("fail", StringComparison.OrdinalIgnoreCase))
        {
            throw new SimulatorException($"the program reported {Quote.Of(results)}", breaksProtocol: false);
        }

        string[] outputs = [.. file.Problem.Names.Skip(file.Problem.Variables.Count)];
        var values = new List<string>();
        bool afterValue = false;
        foreach (string word in Answers.Words(results).TakeWhile(word => word[0] != '['))
        {
            bool isLabel = afterValue && !LooksLikeNumber(word);
            afterValue = !isLabel;
            if (!isLabel)
            {
                values.Add(word);
                continue;
            }

            int place = Array.IndexOf(outputs, word);
            if (place >= 0 && place != values.Count - 1)
            {
                throw Answers.Unreadable(file, results, $"has '{word}' as value {values.Count}, not {place + 1}");
            }
        }

        return values;
    }

    /// <summary>What starts like a number is held to be one, so that 1,5 cannot pass as a label.</summary>
    private static bool LooksLikeNumber(string word) =>
        char.IsAsciiDigit(word.TrimStart('+', '-', '.').FirstOrDefault()) || Numbers.TryParse(word, out _);

    /// <summary>C's %.16e: one digit more than Dakota writes, so that the value round-trips.</summary>
    private static string Scientific(double value)
    {
        string text = value.ToString("e16", CultureInfo.InvariantCulture);
        return text[^3] == '0' ? text.Remove(text.Length - 3, 1) : text;
    }
}
