using HpcMopso.Studies;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Tests;

public sealed class TableTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly KeptMessages _said = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("x,near0,near2\n1.5,2.25,0.25\n")]
    [InlineData("Trials\r\n\r\nNear 2;X;NEAR_0\r\n0,25;1,5;2,25\r\n")]
    [InlineData("\uFEFFid\tx\tnear0\tnear2\n7\t1.5\t2.25\t2.5e-1")]
    public void A_table_gives_the_same_start_however_it_is_written(string text)
    {
        StartPoint start = Assert.Single(Read(text).AsStarts(Runs.Schaffer(), _said));
        Assert.Equal([1.5, 2.25, 0.25], start.X.Concat(start.F!));
        Assert.Equal((Origin.Given, 0), (start.Origin, start.Extras.Count));
    }

    [Fact]
    public void Cells_are_numbers_or_texts_and_a_code_is_both()
    {
        Table table = Read("a,b,c,d\n1,007,steel,\n");
        Assert.Equal([1, 7, double.NaN, double.NaN], table.Columns.Select((_, column) => table.Number(0, column)));
        Assert.Equal([null, "007", "steel", null], table.Columns.Select((_, column) => table.Text(0, column)));
    }

    [Fact]
    public void Rows_are_results_failures_or_points_and_a_bad_cell_is_named()
    {
        Table table = Read("x,near0,near2,status\n1,1,1,\n2,,,failed\n3,,,\n4,oops,4,\n");
        IReadOnlyList<StartPoint> starts = table.AsStarts(Runs.Schaffer(), _said);
        Assert.Equal(
            [(true, false), (false, true), (false, false)],
            starts.Select(s => (s.F != null, s.Failure != null))
        );
        Assert.Contains("line 5: near0 'oops' is not a number", Assert.Single(_said.All));
    }

    [Theory]
    [InlineData("y,near0,near2\n1,1,1", "no column x")]
    [InlineData("x,near0\n1,1", "no column near2")]
    [InlineData("x,x,near0,near2\n1,2,1,1", "columns 1 and 2 are both called 'x'")]
    public void A_table_of_another_problem_is_refused(string text, string words) =>
        Assert.Contains(words, Assert.Throws<ArgumentException>(() => Read(text).AsStarts(Runs.Schaffer())).Message);

    [Theory]
    [InlineData("a,\"b,\"\"c\"\"\",", ',', "a|b,\"c\"|")]
    [InlineData("  1 \t 2  ", CellSplitter.Blanks, "1|2")]
    [InlineData("a,\"open", ',', null)]
    public void A_record_is_split_as_the_standard_says(string record, char delimiter, string? cells) =>
        Assert.Equal(cells?.Split('|'), CellSplitter.Split(record, delimiter));

    [Theory]
    [InlineData("1,5", 1234e-3)]
    [InlineData("1.5", null)]
    public void A_doubtful_number_follows_the_others_or_is_refused(string other, double? expected)
    {
        var numbers = new NumberCells(mark: null, delimiter: '\t');
        numbers.Observe(other);
        string cell = "1,234";
        Assert.Equal(expected, numbers.Read(ref cell, out double value) == null ? value : null);
    }

    private Table Read(string text) => Table.Read(_folder.Write("t.csv", text), _said);
}
