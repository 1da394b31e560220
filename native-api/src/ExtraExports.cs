using System.Runtime.InteropServices;

namespace HpcMopso.Native;

/// <summary>Extra outputs: they come in by the point, and go out by the column.</summary>
internal static unsafe class ExtraExports
{
    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_record")]
    public static Status Record(nint optimizer, long id, nuint count, nint* names, double* numbers, nint* texts) =>
        Call.Write<OptimizerHandle>(optimizer, h => h.Optimizer.Record(id, Read(count, names, numbers, texts)));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_options_record")]
    public static Status RecordStart(nint options, nuint count, nint* names, double* numbers, nint* texts) =>
        Call.Write<OptionsHandle>(options, o =>
        {
            if (o.Starts is not [.., { F: not null } last])
            {
                throw new InvalidOperationException(
                    "extra outputs need a start point with known results; add one first"
                );
            }

            o.Starts[^1] = last with { Extras = Read(count, names, numbers, texts) };
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_extra_name")]
    public static Status Name(nint result, nuint index, nint* name) =>
        Call.Read<ResultHandle>(result, h =>
            Args.Put(name, h.Texts.Of(index < (nuint)h.ExtraNames.Length ? h.ExtraNames[index] : null))
        );

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_result_extra")]
    public static Status OfFront(nint result, byte* name, double* numbers, nint* texts, nuint rows) =>
        CopyOut(result, h => h.FrontExtras, name, numbers, texts, rows);

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_history_extra")]
    public static Status OfHistory(nint result, byte* name, double* numbers, nint* texts, nuint rows) =>
        CopyOut(result, h => h.HistoryExtras, name, numbers, texts, rows);

    private static Extra[] Read(nuint count, nint* names, double* numbers, nint* texts)
    {
        var extras = new Extra[Args.Size(count, "the number of extra outputs", Limits.Extras)];
        for (int i = 0; i < extras.Length; i++)
        {
            string name = Args.Text((byte*)Args.Span(names, count, "names")[i], "a name");
            bool isText = texts != null && texts[i] != 0;
            extras[i] = isText
                ? new Extra(name, Args.Text((byte*)texts[i], "a text"))
                : new Extra(name, Args.Span(numbers, count, "numbers")[i]);
        }

        return extras;
    }

    private static Status CopyOut(
        nint result,
        Func<ResultHandle, IEnumerable<IReadOnlyList<Extra>>> table,
        byte* name,
        double* numbers,
        nint* texts,
        nuint rows
    ) => Call.Read<ResultHandle>(result, h =>
        {
            string wanted = Args.Text(name, "name");
            if (!h.ExtraNames.Contains(wanted))
            {
                throw new ArgumentException(
                    $"there is no extra output '{wanted}'; there are: {string.Join(", ", h.ExtraNames)}"
                );
            }

            Extra?[] cells = [.. table(h).Select(extras => extras.FirstOrDefault(extra => extra.Name == wanted))];
            Args.CopyOut([.. cells.Select(cell => cell?.Number ?? double.NaN)], numbers, rows, "numbers");
            Args.CopyOut([.. cells.Select(cell => h.Texts.Of(cell?.Text))], texts, rows, "texts");
        });
}
