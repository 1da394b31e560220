using HpcMopso.Cli.Text;

namespace HpcMopso.Cli.Simulators;

internal static class Answers
{
    public static string[] Words(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    public static SimulatorException Unreadable(Problem problem, string answer, string fault)
    {
        string[] outputs = [.. problem.Names.Skip(problem.Variables.Count)];
        return new(
            $"the answer {Quote.Of(answer.Trim())} {fault}; expected {outputs.Length} numbers separated by blanks "
                + $"({Quote.List(outputs)})",
            breaksProtocol: true
        );
    }

    /// <summary>Exactly one number for each output, and nothing else.</summary>
    public static double[] Parse(Problem problem, string answer, IEnumerable<string> words)
    {
        double Number(string word) =>
            Numbers.TryParse(word, out double value)
                ? value
                : throw Unreadable(problem, answer, $"holds {Quote.Of(word)}, which is not a number");
        double[] values = [.. words.Select(Number)];
        if (values.Length != problem.Objectives.Count + problem.Constraints.Count)
        {
            throw Unreadable(problem, answer, values.Length == 1 ? "has 1 value" : $"has {values.Length} values");
        }

        return values;
    }
}
