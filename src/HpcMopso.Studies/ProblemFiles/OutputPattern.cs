using System.Text.RegularExpressions;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>Where an output is: the first group of the last match, in a file of the work folder or in stdout.</summary>
internal sealed partial record OutputPattern(Regex Regex, string? File)
{
    private const int Longest = 10_000;
    private const RegexOptions Options = RegexOptions.Multiline | RegexOptions.CultureInvariant;

    /// <summary>The longest search of one stretch of a file.</summary>
    public static TimeSpan Patience { get; } = TimeSpan.FromSeconds(5);

    public static OutputPattern Read(TomlEntry entry)
    {
        TomlEntry pattern = entry["pattern"]
            ?? throw entry.Error($"'{entry.Name}' needs a pattern, such as pattern = 'stress\\s*=\\s*(\\S+)'");
        Regex regex = pattern.Checked(() => Compile(pattern.Text), $"in the pattern of '{entry.Name}', ");
        if (regex.GetGroupNumbers().Length < 2)
        {
            throw pattern.Error($"the pattern of '{entry.Name}' needs brackets round the value, as in 'sag = (\\S+)'");
        }

        string? file = entry["file"]?.Text;
        bool isOutside =
            file != null
            && (file == "" || Path.IsPathRooted(file) || file.Split('/', Path.DirectorySeparatorChar).Contains(".."));
        return isOutside
            ? throw entry.Error(
                $"the file of '{entry.Name}' must lie in the work folder, which evaluations do not share"
            )
            : new OutputPattern(regex, file);
    }

    /// <summary>Matching takes linear time, unless the pattern needs look-arounds or back-references.</summary>
    private static Regex Compile(string pattern)
    {
        if (pattern.Length > Longest)
        {
            throw new ArgumentException($"there may be at most {Longest} characters");
        }

        // Named groups would be numbered after all the others, and Python's spelling of them is unknown here.
        string plain = NamedGroup().Replace(pattern, "(");
        try
        {
            return new Regex(plain, Options | RegexOptions.NonBacktracking, Patience);
        }
        catch (NotSupportedException)
        {
            return new Regex(plain, Options, Patience);
        }
        catch (RegexParseException error)
        {
            string fault = Names.Of(error.Error).Replace('-', ' ');
            throw new ArgumentException($"at character {error.Offset} of {Quote.Of(plain)}: {fault}", error);
        }
    }

    [GeneratedRegex(@"(?<!\\)\(\?P?<\w+>")]
    private static partial Regex NamedGroup();
}
