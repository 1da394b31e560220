using System.Text.RegularExpressions;

namespace HpcMopso.Studies.Tables;

/// <summary>A row of a table as it was written, and the line on which it starts.</summary>
internal sealed partial record Record(long Line, string Text, string[] Cells)
{
    /// <inheritdoc cref="CellSplitter.Used"/>
    public int Used => CellSplitter.Used(Cells);

    public bool IsBlank => Used == 0;

    /// <summary>Whether it looks like a comment.</summary>
    public bool IsMarked => Marks(Text) && !StartsWithError();

    /// <summary>Whether a line starts as a comment does.</summary>
    public static bool Marks(string text) => text.AsSpan().TrimStart() is ['#', ..] or ['/', '/', ..];

    /// <summary>#N/A, #DIV/0!, #WERT!, #¡VALOR!, #Н/Д, #NV, and the #### of a column that is too narrow.</summary>
    [GeneratedRegex(@"^(#[¡¿]?[\p{Lu}\p{Lo}][\p{Lu}\p{Lo}\d/_. -]{1,20}[!?]?|#{3,})$")]
    private static partial Regex ErrorValue();

    /// <summary>
    /// One with no sign of its own could be a word of a comment, so the rest of the row must hold a value.
    /// </summary>
    private bool StartsWithError()
    {
        string first = Cells.FirstOrDefault("").Trim();
        bool IsValue(string cell) => NumberCells.IsNumber(cell) || cell.Trim() == first && first[^1] != '#';
        return ErrorValue().IsMatch(first) && (first.AsSpan().ContainsAny("/!?") || Cells.Skip(1).Any(IsValue));
    }
}
