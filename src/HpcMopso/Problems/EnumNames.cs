using System.Text.Json;

namespace HpcMopso.Problems;

/// <summary>The spelling of enum values in files and settings: paper-literal for PaperLiteral.</summary>
internal static class EnumNames
{
    public static string Of<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static string[] All<T>()
        where T : struct, Enum => Array.ConvertAll(Enum.GetValues<T>(), Of);

    public static T Parse<T>(string what, string text)
        where T : struct, Enum
    {
        int index = Array.IndexOf(All<T>(), text.ToLowerInvariant());
        return index >= 0
            ? Enum.GetValues<T>()[index]
            : throw Check.Error($"{what} must be one of {string.Join(", ", All<T>())}, but is '{text}'");
    }
}
