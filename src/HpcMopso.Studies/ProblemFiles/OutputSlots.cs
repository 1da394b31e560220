using HpcMopso.Problems;
using HpcMopso.Studies.Formulas;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>
/// Lays out what a solver gives in all the cases, so that each name stands for slots side by side: stress for those of
/// all cases, and stress.gust for one case's.
/// </summary>
internal sealed class OutputSlots
{
    // By slot: the case that gives it, and its place among that case's outputs.
    private readonly List<(int Case, int Place)> _sources = [];
    private readonly List<Output> _all = [];
    private readonly Output[] _ofOneCase;

    /// <param name="ofOneCase">What one run of the solver gives.</param>
    /// <param name="cases">The problem's.</param>
    /// <param name="firstSlot">The slot of the first.</param>
    public OutputSlots(Output[] ofOneCase, Cases cases, int firstSlot)
    {
        _ofOneCase = ofOneCase;
        Check.Range("the number of outputs times cases", ofOneCase.Length * (double)cases.Count, 0, Limits.Constraints);
        foreach (var entries in ofOneCase.Index().GroupBy(own => own.Item.Stem))
        {
            Output first = entries.First().Item;
            int[] shape = first.Array?.Shape ?? [];
            Symbol Next(int[] own) => new(firstSlot + _all.Count, own) { IsCurve = first.IsCurve };
            Symbols.AddRange(cases.Any ? [(entries.Key, Next([cases.Count, .. shape]) with { IsByCase = true })] : []);
            for (int index = 0; index < cases.Count; index++)
            {
                string stem = cases.Qualified(entries.Key, index);
                Symbols.Add((stem, Next(shape)));
                foreach ((int place, Output output) in entries)
                {
                    string name = stem + output.Name[entries.Key.Length..];
                    Symbols.Add((name, Next([])));
                    _sources.Add((index, place));
                    _all.Add(output with { Name = output.IsCurve ? name + Curves.Suffix : name });
                }
            }
        }
    }

    /// <summary>By slot, under the names that they are recorded by.</summary>
    public IReadOnlyList<Output> All => _all;

    public List<(string Name, Symbol Symbol)> Symbols { get; } = [];

    /// <summary>What one run gives. An output must be a number if it must in any case.</summary>
    public Output[] OfOneCase(Output[] all)
    {
        HashSet<int> numbers = [.. _sources.Where((_, slot) => all[slot].IsNumber).Select(source => source.Place)];
        return [.. _ofOneCase.Select((output, place) => output with { IsNumber = numbers.Contains(place) })];
    }

    /// <summary>By slot, the answers of all the cases.</summary>
    public Extra[] Joined(Extra[][] byCase) => [.. _sources.Select(source => byCase[source.Case][source.Place])];
}
