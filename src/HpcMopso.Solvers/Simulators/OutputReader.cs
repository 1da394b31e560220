using HpcMopso.Solvers.Platform;
using HpcMopso.Solvers.Tasks;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Simulators;

/// <summary>Under the files protocol, finds the outputs of one task in its folder.</summary>
internal sealed class OutputReader(Solver solver, WorkFolder folder, SolverSetup setup, CancellationToken cancellation)
{
    private readonly Dictionary<Output, Extra> _values = [];

    /// <summary>What is wrong with each output that could not be read.</summary>
    public List<string> Lacks { get; } = [];

    /// <summary>Null if any is lacking.</summary>
    public Extra[]? Read()
    {
        foreach (IGrouping<string?, Output> outputs in solver.Outputs.GroupBy(output => output.Source!.File))
        {
            // The entries of an array share one match.
            Sought[] sought = [.. outputs.GroupBy(output => output.Stem, (_, entries) => Seek([.. entries]))];
            string place = outputs.Key ?? "stdout";
            string[] paths = [.. FilesOf(outputs.Key).Select(name => folder[name]).Where(File.Exists)];
            foreach (string path in paths)
            {
                Search(
                    path,
                    [.. sought.Select(own => own.Search).OfType<PatternSearch>().Where(own => own.Count == 0)]
                );
            }

            foreach (Sought output in sought)
            {
                string? fault =
                    paths is [] ? Absent(output, place)
                    : output.Search == null ? ReadColumn(output, paths[0], place)
                    : Conclude(output, output.Search, place);
                Lacks.AddRange(fault == null ? [] : [$"the output '{output.Name}' {fault}"]);
            }
        }

        return Lacks is [] ? Array.ConvertAll(solver.Outputs, output => _values[output]) : null;
    }

    private Sought Seek(Output[] entries)
    {
        Output first = entries[0];
        var tally = new Tally(entries);
        bool countsAll = setup.Trace != null || (first.Source!.Asked == null && !setup.Notes.WasCounted(first.Stem));
        PatternSearch? search = first.Source!.Pattern == null ? null : new PatternSearch(first, tally, countsAll);
        return new Sought(first.Stem, first.Source, tally, search);
    }

    /// <summary>An output without a file is in the stdout of the last step that has it.</summary>
    private IEnumerable<string> FilesOf(string? file)
    {
        IEnumerable<int> earlier = Enumerable.Range(0, solver.Steps.Length - 1).Reverse();
        return file != null
            ? [file]
            : [Launch.Output, .. earlier.Select(step => StepRunner.LogOf(step, Launch.Output))];
    }

    private void Search(string path, PatternSearch[] searches)
    {
        foreach (IGrouping<bool, PatternSearch> alike in searches.GroupBy(search => search.GoesBackwards))
        {
            foreach (LogChunk chunk in LogChunk.Of(path, backwards: alike.Key))
            {
                foreach (PatternSearch search in alike.Where(own => !own.IsSettled))
                {
                    cancellation.ThrowIfCancellationRequested();
                    search.Scan(chunk);
                }

                if (alike.All(search => search.IsSettled))
                {
                    break;
                }
            }
        }
    }

    private string Absent(Sought output, string place)
    {
        setup.Trace?.Invoke($"matched:  {output.Name} in {place}: nothing");
        return $"has no file {place}";
    }

    private string? Conclude(Sought output, PatternSearch search, string place)
    {
        string take = Names.Of(output.Source.Take);
        bool isOneOfThem = output.Source.Take is Take.Last or Take.First;
        string among =
            search.Count <= 1 ? ""
            : isOneOfThem ? $", the {take} of {search.Count} matches"
            : $", the last of {search.Count} matches, of which it takes {(take == "all" ? "all" : $"the {take}")}";
        setup.Trace?.Invoke($"matched:  {output.Name} in {place}: {search.Latest?.ToString() ?? "nothing"}{among}");
        if (search.Count == 0)
        {
            return $"has no match in {place}{(search.Misreading == null ? "" : $", but {search.Misreading}")}";
        }

        setup.Notes.NoteCounted(output.Name);
        if (output.Source.Asked == null && search.Count > 1)
        {
            setup
                .Notes.About(output.Name, solver.Listener)
                .Say(
                    $"Note: the pattern of '{output.Name}' has {search.Count} matches in {place}, and the last is "
                        + "taken. Say which is meant: take = \"last\", or first, min, max, mean, sum or all."
                );
        }

        return search.Misreading ?? output.Tally.Finish(_values);
    }

    private string? ReadColumn(Sought output, string path, string place)
    {
        try
        {
            double[] points = output.Source.Column!.Points(path, setup.Notes.About(output.Name, solver.Listener));
            (string first, string last) = (Numbers.Format(points[0]), Numbers.Format(points[^1]));
            setup.Trace?.Invoke($"read:     {output.Name} in {place}: {points.Length} rows, from {first} to {last}");
            Array.ForEach(points, point => output.Tally.Add(Numbers.Format(point)));
            return output.Tally.Finish(_values);
        }
        catch (Exception error) when (error is InvalidDataException or ArgumentException)
        {
            return $"cannot be read: {error.Message.Replace(path, place, StringComparison.Ordinal)}";
        }
    }

    private sealed record Sought(string Name, OutputSource Source, Tally Tally, PatternSearch? Search);
}
