using HpcMopso.Studies.Formulas;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Simulators;

/// <summary>Makes one output, or the entries of an array, from the matches or rows that are found for it.</summary>
internal sealed class Tally(Output[] entries)
{
    private readonly Take _take = entries[0].Source!.Take;
    private readonly List<double> _curve = [];
    private string? _chosen;
    private double[]? _folded;
    private long _count;
    private string? _fault;

    /// <summary>In the order of the file.</summary>
    public void Add(string value)
    {
        _count++;
        if (_take is Take.Last or Take.First or Take.Only)
        {
            _chosen = _take == Take.Last ? value : _chosen ?? value;
        }
        else if (_fault == null && Parse(value, mustBeNumbers: true) is { } read)
        {
            Fold(Array.ConvertAll(read, entry => entry.Number));
        }
    }

    /// <summary>
    /// After at least one value. Returns what is wrong with them, to follow the output's name; or null.
    /// </summary>
    public string? Finish(Dictionary<Output, Extra> values)
    {
        Extra[]? result = _take switch
        {
            Take.Only when _count > 1 => Refuse($"is there {_count} times, but take = \"only\""),
            Take.Last or Take.First or Take.Only => Parse(_chosen!, mustBeNumbers: false),
            Take.All => [new Extra(entries[0].Name, Curves.Spell([.. _curve]))],
            _ => _folded
                ?.Zip(entries, (sum, entry) => new Extra(entry.Name, _take == Take.Mean ? sum / _count : sum))
                .ToArray(),
        };
        foreach ((Output entry, Extra value) in entries.Zip(result ?? []))
        {
            values[entry] = value;
        }

        return _fault;
    }

    private void Fold(double[] numbers)
    {
        if (_take == Take.All)
        {
            _curve.Add(numbers[0]);
            _fault =
                _curve.Count > Curves.MostPoints ? $"has more than the {Curves.MostPoints} points of a curve" : null;
            return;
        }

        double Joined(double earlier, double next) =>
            _take switch
            {
                Take.Min => Math.Min(earlier, next),
                Take.Max => Math.Max(earlier, next),
                _ => earlier + next,
            };
        _folded = _folded == null ? numbers : [.. _folded.Zip(numbers, Joined)];
    }

    private Extra[]? Parse(string value, bool mustBeNumbers)
    {
        string[] words = entries[0].Array == null ? [value] : Answers.Words(value.Replace(',', ' '));
        if (words.Length != entries.Length)
        {
            return Refuse($"is {Quote.Of(value)}, which has {words.Length} values and not {entries.Length}");
        }

        var read = new Extra[words.Length];
        foreach ((int place, Output entry) in entries.Index())
        {
            if (
                Answers.Value(mustBeNumbers && !entry.IsNumber ? entry with { IsNumber = true } : entry, words[place])
                is not { } own
            )
            {
                return Refuse($"is {Quote.Of(words[place])}, not a number");
            }

            read[place] = own;
        }

        return read;
    }

    private Extra[]? Refuse(string fault)
    {
        _fault = fault;
        return null;
    }
}
