using System.Text;

namespace HpcMopso.Cli;

/// <summary>
/// Splits a record into cells as RFC 4180 does, at any delimiter. A space as the delimiter stands for any run of blanks,
/// which CSV libraries do not offer and most optimisers write.
/// </summary>
internal static class CellSplitter
{
    public const char Blanks = ' ';
    public const int MostColumns = 250_000;

    /// <summary>Null if a quoted cell is still open at the end. It gives up one cell past <see cref="MostColumns"/>.</summary>
    public static string[]? Split(string record, char delimiter)
    {
        var cells = new List<string>();
        ReadOnlySpan<char> rest = record;
        while (cells.Count <= MostColumns && (delimiter != Blanks || !(rest = rest.TrimStart(" \t")).IsEmpty))
        {
            string? quoted = null;
            if (rest.TrimStart(' ') is ['"', .. var inside] && (quoted = Unquote(inside, out rest)) == null)
            {
                return null;
            }

            int end = rest.IndexOfAny(delimiter, delimiter == Blanks ? '\t' : delimiter);
            ReadOnlySpan<char> plain = end < 0 ? rest : rest[..end];
            cells.Add(quoted == null ? plain.ToString() : string.Concat(quoted, plain.TrimEnd(' ')));
            if (end < 0)
            {
                break;
            }

            rest = rest[(end + 1)..];
        }

        return [.. cells];
    }

    /// <summary>The number of cells up to the last that is not blank.</summary>
    public static int Used(string[] cells) => Array.FindLastIndex(cells, cell => !string.IsNullOrWhiteSpace(cell)) + 1;

    private static string? Unquote(ReadOnlySpan<char> text, out ReadOnlySpan<char> rest)
    {
        var cell = new StringBuilder();
        for (rest = text; rest.IndexOf('"') is >= 0 and int quote; rest = rest[1..])
        {
            cell.Append(rest[..quote]);
            rest = rest[(quote + 1)..];
            if (rest is not ['"', ..])
            {
                return cell.ToString();
            }

            cell.Append('"');
        }

        return null;
    }
}
