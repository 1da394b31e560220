using HpcMopso.Memory;
using HpcMopso.Problems;

namespace HpcMopso;

/// <summary>An output that is only recorded: a number, or a text.</summary>
/// <param name="Name">Its column in tables. It must differ from the problem's names.</param>
/// <param name="Number">Its value, if it is a number.</param>
/// <param name="Text">Its value, if it is a text; otherwise null.</param>
public sealed record Extra(string Name, double Number, string? Text = null)
{
    /// <summary>A text.</summary>
    public Extra(string name, string text)
        : this(name, double.NaN, text) { }

    /// <summary>A number for each entry of an array: name[0], name[1] and so on.</summary>
    public static IReadOnlyList<Extra> OfArray(string name, IReadOnlyList<double> entries) =>
        [
            .. Shapes
                .NamesOf(name, [entries.Count], Limits.Extras)
                .Zip(entries, (entry, value) => new Extra(entry, value)),
        ];

    internal static IReadOnlyList<Extra> Persist(StateCodec state, IReadOnlyList<Extra> extras)
    {
        var read = new Extra[state.Length(extras.Count, sizeof(int) + 1)];
        for (int i = 0; i < read.Length; i++)
        {
            Extra? extra = state.Reading ? null : extras[i];
            string name = state.Text(extra?.Name);
            bool isText = state.Flag(extra?.Text != null);
            read[i] = isText
                ? new Extra(name, state.Text(extra?.Text))
                : new Extra(name, state.Value(extra?.Number ?? 0));
        }

        return read;
    }
}
