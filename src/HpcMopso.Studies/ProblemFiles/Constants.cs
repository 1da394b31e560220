using HpcMopso.Studies.Formulas;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>What formulas may use that is the same for every design.</summary>
/// <param name="Cases">The table [cases].</param>
/// <param name="Data">The curves of [data].</param>
internal sealed record Constants(Cases Cases, List<(string Name, Symbol Symbol)> Data)
{
    public IEnumerable<(string Name, Symbol Symbol)> Symbols => Cases.Constants().Concat(Data);

    public static (string Name, Symbol Symbol) ReadData(TomlEntry entry, string folder, IListener listener)
    {
        entry.Allow(FileKeys.Data.Names);
        if (entry["file"] is not { } file || entry["column"] is not { } column)
        {
            throw entry.Error($"write data as {entry.Name} = {{ file = \"test.csv\", column = \"force\" }}");
        }

        string path = Path.GetFullPath(file.Text, folder);
        if (!File.Exists(path))
        {
            throw entry.Error($"there is no file '{path}'; its path counts from the problem file's folder");
        }

        return (entry.Name, Symbol.Of(Reading.Of(TableColumn.Read(column).Points(path, listener))));
    }
}
