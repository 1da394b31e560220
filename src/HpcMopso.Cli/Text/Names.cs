using System.Text.Json;

namespace HpcMopso.Cli;

/// <summary>The spelling of enum values in flags and files.</summary>
internal static class Names
{
    public static string Of<T>(T value)
        where T : struct, Enum => (value is StopReason ? JsonNamingPolicy.SnakeCaseLower : JsonNamingPolicy.KebabCaseLower).ConvertName(value.ToString());

    public static string[] All<T>()
        where T : struct, Enum => Array.ConvertAll(Enum.GetValues<T>(), Of);

    public static T Parse<T>(string what, string text)
        where T : struct, Enum =>
        Array.IndexOf(All<T>(), text.ToLowerInvariant()) is >= 0 and int index ? Enum.GetValues<T>()[index] : throw new ArgumentException($"there is no {what} {Quote.Of(text)}; {Quote.Suggest(text, All<T>())}");
}
