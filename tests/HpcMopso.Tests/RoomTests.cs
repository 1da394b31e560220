using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace HpcMopso.Tests;

/// <summary>Each project, and each folder of one, may use only itself and those listed before it.</summary>
public partial class RoomTests
{
    [Theory]
    [InlineData("HpcMopso", "Memory Simd Problems Archives Fronts Swarms Models Noise Searches Engine Storage")]
    [InlineData("HpcMopso.Studies", "Text Formulas Folders Tables Findings Reports ProblemFiles Runs Sheets Paper")]
    [InlineData("HpcMopso.Solvers", "Platform Tasks Queues Simulators Workers Runs")]
    [InlineData("HpcMopso.Cli", "Terminals Commands")]
    public void Rooms_use_only_those_above_them(string project, string order)
    {
        string[] rooms = order.Split(' ');
        Dictionary<string, int> roomOf = DeclaredTypes(project)
            .ToDictionary(type => type.Name, type => Array.IndexOf(rooms, type.Room));
        Assert.DoesNotContain(-1, roomOf.Values);

        int? RoomOf(IType type) =>
            roomOf.TryGetValue(type.FullName.Split('+', '/', '`')[0], out int room) ? room : null;
        var uses = Uses(project);
        Assert.True(uses.Count(use => RoomOf(use.To) < RoomOf(use.From)) > 10);
        Assert.Empty(
            uses.Where(use => RoomOf(use.To) > RoomOf(use.From))
                .Select(use => $"{use.From.Name} uses {use.To.Name} ")
                .Distinct()
        );
    }

    [Theory]
    [InlineData("HpcMopso", "", "System.Console System.Diagnostics.ProcessStartInfo")]
    [InlineData("HpcMopso.Studies", "HpcMopso", "System.Console System.Diagnostics.Process")]
    [InlineData("HpcMopso.Solvers", "HpcMopso HpcMopso.Studies", "System.Console")]
    [InlineData("HpcMopso.Cli", "HpcMopso HpcMopso.Solvers HpcMopso.Studies", "System.Diagnostics.Process")]
    public void Projects_use_only_those_above_them(string project, string above, string barred)
    {
        IType[] used = [.. Uses(project).Select(use => use.To)];
        IEnumerable<string> ours = used.Select(type => type.Assembly.FullName.Split(',')[0])
            .Where(name => name.StartsWith("HpcMopso", StringComparison.Ordinal) && name != project);
        Assert.Equal(above, string.Join(' ', ours.Distinct().Order()));
        Assert.Empty(used.Select(type => type.FullName).Intersect(barred.Split(' ')));
    }

    [Theory]
    [InlineData("HpcMopso")]
    [InlineData("HpcMopso.Studies")]
    [InlineData("HpcMopso.Solvers")]
    [InlineData("HpcMopso.Cli")]
    public void Internal_types_take_their_folders_namespace(string project) =>
        Assert.All(DeclaredTypes(project), type => Assert.Equal(type.Expected, type.Name));

    private static List<(IType From, IType To)> Uses(string project)
    {
        string build = project == "HpcMopso.Cli" ? "release_baseline" : "release";
        string folder = Path.Join(Repo.Root, "artifacts/dotnet/bin", project, build);
        Architecture code = new ArchLoader().LoadFilteredDirectory(folder, $"{project}.dll").Build();
        return
        [
            .. from type in code.Types
            from use in type.Dependencies
            where use.Target is not GenericParameter
            select (type, use.Target),
        ];
    }

    private static IEnumerable<(string Name, string Expected, string Room)> DeclaredTypes(string project)
    {
        string root = Path.Join(Repo.Root, "src", project);
        foreach (string file in Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories))
        {
            string source = File.ReadAllText(file);
            string[] folders = Path.GetRelativePath(root, file).Split(Path.DirectorySeparatorChar)[..^1];
            foreach (GroupCollection type in Declaration().Matches(source).Select(match => match.Groups))
            {
                string expected = type[1].Value == "public" ? project : string.Join('.', [project, .. folders]);
                yield return ($"{Namespace().Match(source).Groups[1]}.{type[2]}", $"{expected}.{type[2]}", folders[0]);
            }
        }
    }

    [GeneratedRegex(
        @"^(public|internal) (?:\w+ )*?(?:class|record struct|record|struct|interface|enum|delegate \S+) (\w+)",
        RegexOptions.Multiline
    )]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();
}
