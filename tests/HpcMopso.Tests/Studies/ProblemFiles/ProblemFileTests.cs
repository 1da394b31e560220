using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Text;

namespace HpcMopso.Tests;

public class ProblemFileTests
{
    private const string Text = """
        [variables]
        w = { min = 1, max = 5 }
        order = { permutation = 3 }
        [objectives]
        area = { minimize = "w * w" }
        reach = { maximize = "2 * w" }
        """;

    [Fact]
    public void A_file_of_formulas_gives_its_groups_and_its_results()
    {
        using var folder = new ScratchFolder();
        var file = ProblemFile.Read(folder.Write("p.toml", Text), new KeptMessages());
        Assert.Equal(
            [("w", 0, 1), ("order", 1, 3)],
            file.Problem.Groups.Select(g => (g.Group.Name, g.FirstColumn, g.Group.Width))
        );
        Assert.Equal([9, 6], file.Quantities.Judge(0, [3, 0, 1, 2], []).F);
    }

    [Fact]
    public void A_mistake_is_named_with_its_line()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("p.toml", Text.Replace("max = 5", "maks = 5", StringComparison.Ordinal));
        Exception error = Assert.ThrowsAny<Exception>(() => ProblemFile.Read(path, new KeptMessages()));
        Assert.Matches("line 2.*maks", error.Message);
    }
}
