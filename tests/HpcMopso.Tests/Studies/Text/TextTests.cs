using HpcMopso.Studies.Text;

namespace HpcMopso.Tests;

public class TextTests
{
    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("'=1+1", "''=1+1")]
    [InlineData("-1.5e3", "-1.5e3")]
    [InlineData("steel", "steel")]
    public void A_cell_that_a_spreadsheet_would_run_is_made_text_and_reads_back(string cell, string written) =>
        Assert.Equal((written, cell), (Csv.AsText(cell), Csv.FromText(written)));

    [Theory]
    [InlineData("1.0D+02", 100)]
    [InlineData("1.0+100", 1e100)]
    [InlineData("\u22122.5", -2.5)]
    [InlineData("-inf", double.NegativeInfinity)]
    public void Numbers_are_read_as_solvers_write_them(string text, double expected) =>
        Assert.Equal((true, expected), (Numbers.TryParse(text, out double value), value));

    [Theory]
    [InlineData("90", 90.0)]
    [InlineData("45m", 2700.0)]
    [InlineData("soon", null)]
    public void Times_have_units(string text, double? seconds) => Assert.Equal(seconds, Durations.Parse(text));
}
