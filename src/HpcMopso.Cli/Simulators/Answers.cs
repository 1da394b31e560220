using HpcMopso.Cli.Text;

namespace HpcMopso.Cli.Simulators;

/// <summary>What a program said of a point.</summary>
/// <param name="Values">The objectives and then the constraints.</param>
/// <param name="Extras">The outputs that are only recorded.</param>
internal sealed record Answer(double[] Values, Extra[] Extras);

internal static class Answers
{
    public static string[] Words(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    public static SimulatorException Unreadable(ProblemFile file, string answer, string fault)
    {
        string[] outputs = [.. file.Problem.Names.Skip(file.Problem.Variables.Count)];
        string extras = file.Extras.Length == 0 ? "" : $", and then a word for each extra ({Quote.List(file.Extras)})";
        return new(
            $"the answer {Quote.Of(answer.Trim())} {fault}; expected {outputs.Length} numbers separated by blanks "
                + $"({Quote.List(outputs)}){extras}",
            breaksProtocol: true
        );
    }

    /// <summary>Exactly one number for each output and one word for each extra, and nothing else.</summary>
    public static Answer Parse(ProblemFile file, string answer, IReadOnlyList<string> words)
    {
        double Number(string word) =>
            Numbers.TryParse(word, out double value)
                ? value
                : throw Unreadable(file, answer, $"holds {Quote.Of(word)}, which is not a number");
        int outputs = file.Problem.Objectives.Count + file.Problem.Constraints.Count;
        double[] values = [.. words.SkipLast(Math.Clamp(words.Count - outputs, 0, file.Extras.Length)).Select(Number)];
        if (words.Count != outputs + file.Extras.Length)
        {
            throw Unreadable(file, answer, words.Count == 1 ? "has 1 value" : $"has {words.Count} values");
        }

        return new Answer(values, [.. file.Extras.Zip(words.Skip(outputs), Numbers.AsExtra)]);
    }
}
