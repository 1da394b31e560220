using System.Text;

namespace HpcMopso.Studies.Tables;

/// <summary>
/// Splits a record into cells as RFC 4180 does, at any delimiter. A space as the delimiter stands for any run of
/// blanks, which CSV libraries do not offer and most optimisers write.
/// </summary>
internal static class CellSplitter
{
    public const char Blanks = ' ';
    public const int MostColumns = 250_000;

    /// <summary>
    /// Null if a quoted cell is still open at the end. It gives up one cell past <see cref="MostColumns"/>.
    /// </summary>
    public static string[]? Split(string record, char delimiter)
    {
        var cells = new List<string>();
        ReadOnlySpan<char> rest = record;
        while (cells.Count <= MostColumns)
        {
            rest = delimiter == Blanks ? rest.TrimStart(" \t") : rest;
            if (delimiter == Blanks && rest.IsEmpty)
            {
                break;
            }

            string? quoted = null;
            if (rest.TrimStart(' ') is ['"', .. var inside])
            {
                quoted = Unquote(inside, out rest);
                if (quoted == null)
                {
                    return null;
                }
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
        rest = text;
        for (int quote = rest.IndexOf('"'); quote >= 0; quote = rest.IndexOf('"'))
        {
            cell.Append(rest[..quote]);
            rest = rest[(quote + 1)..];
            if (rest is not ['"', ..])
            {
                return cell.ToString();
            }

            // Two quotes stand for one.
            cell.Append('"');
            rest = rest[1..];
        }

        return null;
    }
}
