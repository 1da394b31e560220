using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace HpcMopso.Tests;

/// <summary>Each folder of the source may use only itself and those listed before it.</summary>
public partial class RoomTests
{
    [Theory]
    [InlineData(
        "HpcMopso",
        "HpcMopso/release",
        "Memory Simd Problems Archives Fronts Swarms Models Searches Engine Storage"
    )]
    [InlineData(
        "HpcMopso.Cli",
        "HpcMopso.Cli/release_baseline",
        "Platform Text Formulas Folders Tables Reports ProblemFiles Simulators Workers Runs Paper Commands"
    )]
    public void Rooms_use_only_those_above_them(string project, string build, string order)
    {
        string[] rooms = order.Split(' ');
        Dictionary<string, int> roomOf = DeclaredTypes(project)
            .ToDictionary(type => type.Name, type => Array.IndexOf(rooms, type.Room));
        Assert.DoesNotContain(-1, roomOf.Values);

        string folder = Path.Join(Repo.Root, "artifacts/dotnet/bin", build);
        Architecture code = new ArchLoader().LoadFilteredDirectory(folder, $"{project}.dll").Build();
        int? RoomOf(IType type) =>
            roomOf.TryGetValue(type.FullName.Split('+', '/', '`')[0], out int room) ? room : null;
        var uses = code
            .Types.SelectMany(type =>
                type.Dependencies.Where(use => use.Target is not GenericParameter)
                    .Select(use => (From: type, To: use.Target))
            )
            .ToList();
        Assert.True(uses.Count(use => RoomOf(use.To) < RoomOf(use.From)) > 100);
        Assert.Empty(
            uses.Where(use => RoomOf(use.To) > RoomOf(use.From))
                .Select(use => $"{use.From.Name} uses {use.To.Name} ")
                .Distinct()
        );
    }

    [Theory]
    [InlineData("HpcMopso")]
    [InlineData("HpcMopso.Cli")]
    public void Internal_types_take_their_folders_namespace(string project) =>
        Assert.All(DeclaredTypes(project), type => Assert.Equal(type.Expected, type.Name));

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
