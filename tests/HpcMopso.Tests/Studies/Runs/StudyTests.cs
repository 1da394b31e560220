using System.Text.Json.Nodes;
using HpcMopso.Studies;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Runs;
using HpcMopso.Studies.Text;

namespace HpcMopso.Tests;

public sealed class StudyTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();
    private readonly RunFiles _files;

    public StudyTests() => _files = new RunFiles(_scratch.PathOf("study"), new KeptMessages());

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_table_follows_every_change_to_the_ledger()
    {
        using Study study = Open();
        Optimizer optimizer = study.Optimizer;
        long[] added = optimizer.Add([new([1], [1, 1]), new([2]), new([11], [0, 0]) { IsOptional = true }]);
        optimizer.Ask(new long[2], new double[2]);
        optimizer.Fail(1, "no mesh");
        optimizer.Tell([0], [5, 5]);
        Assert.Equal(
            ["-3 ok given", "-2 pending given", "-1 excluded given", "1 failed search", "0 ok search"],
            Rows()
        );
        optimizer.Tell([added[1]], [4, 0]);
        optimizer.Forget(added[0], 0);
        string[] expected =
        [
            "-3 forgotten given",
            "-2 ok given",
            "-1 excluded given",
            "0 forgotten search",
            "1 failed search",
        ];
        Assert.Equal(expected, Rows());
        Assert.Equal([-2], study.Finish().Ids.ToArray());
        Assert.Equal(expected, Rows());
    }

    [Fact]
    public void The_status_says_how_each_session_ended()
    {
        string State()
        {
            JsonObject status = new RunStatus(_files).ToJson();
            return $"{status["state"]} {status["stop_reason"]}";
        }

        using (Study study = Open())
        {
            study.Optimizer.Run(Runs.Pointwise(Runs.SchafferAt), new RunOptions { Callback = _ => false });
            Assert.Equal("running ", State());
        }

        Assert.Equal("stopped callback", State());
        using (Study study = Open())
        {
            study.Optimizer.Run(Runs.Pointwise(Runs.SchafferAt));
        }

        Assert.Equal(("finished evaluations", 30), (State(), Study.Read(_files.Folder).History!.Count));
        Assert.True(File.Exists(_files.Report));
    }

    [Fact]
    public void The_table_gives_back_the_rows_that_the_journal_has()
    {
        using (Study study = Open())
        {
            study.Optimizer.Run(Runs.Pointwise(x => x[0] > 5 ? [double.NaN, 0] : Runs.SchafferAt(x)));
        }

        static string Spelt(Evaluation row) => $"{row.Id} {row.X[0]:R} {row.F[0]:R} {row.Failure}";
        IEnumerable<Evaluation> copies = EvaluationRows.ReadIntact(_files, Runs.Schaffer());
        Assert.Equal(Study.Read(_files.Folder).History!.Select(Spelt), copies.Select(Spelt));
    }

    private Study Open() => Study.Open(_files.Folder, Runs.Schaffer(), new Settings { Seed = 1, Evaluations = 30 });

    private IEnumerable<string> Rows() =>
        TextFile
            .ReadLines(_files.Evaluations.Current)
            .Skip(1)
            .Select(line => line.Split(','))
            .Select(cells => $"{cells[0]} {cells[1]} {cells[^1]}");
}
