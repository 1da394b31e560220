using System.Text.Json;

namespace HpcMopso.Studies.Text;

/// <summary>The spelling of enum values in flags and files.</summary>
internal static class Names
{
    public static string Of<T>(T value)
        where T : struct, Enum
    {
        JsonNamingPolicy policy =
            value is StopReason ? JsonNamingPolicy.SnakeCaseLower : JsonNamingPolicy.KebabCaseLower;
        return policy.ConvertName(value.ToString());
    }

    public static string[] All<T>()
        where T : struct, Enum => Array.ConvertAll(Enum.GetValues<T>(), Of);

    public static T Parse<T>(string what, string text)
        where T : struct, Enum => Enum.GetValues<T>()[IndexOf(what, text, All<T>())];

    public static int IndexOf(string what, string text, string[] names)
    {
        int index = Array.IndexOf(names, text.ToLowerInvariant());
        return index >= 0
            ? index
            : throw new ArgumentException($"there is no {what} {Quote.Of(text)}; {Quote.Suggest(text, names)}");
    }

    /// <summary>A name of ours, with a prefix as often as it takes to differ from the user's.</summary>
    public static string Unused(string name, IEnumerable<string> taken, string prefix) =>
        taken.Contains(name) ? Unused(prefix + name, taken, prefix) : name;
}
