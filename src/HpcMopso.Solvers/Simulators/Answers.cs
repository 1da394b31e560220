using HpcMopso.Solvers.Tasks;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Simulators;

/// <summary>Reads answers that are a word for each output.</summary>
internal static class Answers
{
    public const string Advice = "anything but answers belongs on stderr";

    public static string[] Words(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    public static SimulatorException Unreadable(Solver solver, string answer, string fault)
    {
        string[] names = [.. solver.Outputs.Select(output => output.Name)];
        int numbers = Array.FindLastIndex(solver.Outputs, output => output.IsNumber) + 1;
        string extras =
            numbers == names.Length ? "" : $", and then a word for each extra ({Quote.List(names[numbers..])})";
        return new(
            $"the answer {Quote.Of(answer.Trim())} {fault}; expected {numbers} numbers separated by blanks "
                + $"({Quote.List(names[..numbers])}){extras}",
            Fault.Protocol
        );
    }

    public static SimulatorException TooMany(int answers) =>
        new($"the program wrote {answers} answers for one point; {Advice}", Fault.Protocol);

    /// <summary>Exactly one word for each output, and nothing else.</summary>
    public static Extra[] Parse(Solver solver, string answer, IReadOnlyList<string> words)
    {
        Extra Read(Output output, string word) =>
            Value(output, word) ?? throw Unreadable(solver, answer, $"holds {Quote.Of(word)}, which is not a number");
        Extra[] values = [.. solver.Outputs.Zip(words, Read)];
        return words.Count == solver.Outputs.Length
            ? values
            : throw Unreadable(solver, answer, words.Count == 1 ? "has 1 value" : $"has {words.Count} values");
    }

    /// <summary>Null if the line is no answer.</summary>
    public static Extra[]? TryParse(Solver solver, string line)
    {
        string[] words = Words(line);
        Extra[] values = [.. solver.Outputs.Zip(words, Value).OfType<Extra>()];
        return words.Length == solver.Outputs.Length && values.Length == words.Length ? values : null;
    }

    /// <summary>Null if it must be a number and is not.</summary>
    public static Extra? Value(Output output, string word)
    {
        if (!output.IsNumber)
        {
            return Numbers.AsExtra(output.Name, word);
        }

        return Numbers.TryParse(word, out double value) ? new Extra(output.Name, value) : null;
    }
}
