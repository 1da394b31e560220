using HpcMopso.Studies.Formulas;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>An objective or a constraint as its file gives it.</summary>
/// <param name="Entry">Its entry.</param>
/// <param name="Formula">The entry of its formula, or null if it is the output of that name.</param>
internal sealed record Definition(TomlEntry Entry, TomlEntry? Formula)
{
    /// <summary>Whether it is a constraint on the objective that its entry names.</summary>
    public bool LimitsObjective { get; init; }

    public string Name => LimitsObjective ? Problems.ObjectiveLimits.ColumnName(Entry.Name) : Entry.Name;
}

/// <summary>
/// Computes a problem's objectives and constraints, its results for short. Every value has a slot: first the
/// variables, then the solver's outputs, and then the results.
/// </summary>
internal sealed class Quantities : IScope
{
    private readonly Dictionary<string, int> _slots = [];
    private readonly double[]?[] _labels;
    private readonly Formula[] _formulas;
    private readonly int _objectives;

    // The results, each after those that it uses.
    private readonly int[] _order;
    private readonly bool[] _needsSolver;

    // By output: the name that it is recorded under, or null if a result is that output.
    private readonly string?[] _recordedAs;

    public Quantities(Variable[] variables, Output[] outputs, Definition[] results, int objectives)
    {
        Variables = variables;
        Outputs = outputs;
        _objectives = objectives;
        _labels = Array.ConvertAll(variables, NumbersOf);
        Results = Array.ConvertAll(results, result => result.Name);
        string[] names = [.. variables.Select(v => v.Name), .. outputs.Select(output => output.Name), .. Results];
        foreach ((int slot, string name) in names.Index())
        {
            _slots.TryAdd(name, slot);
        }

        _formulas = Array.ConvertAll(results, Parse);
        _order = Order(results);
        _needsSolver = [.. names.Select((_, slot) => slot >= variables.Length && slot < FirstResult)];
        foreach (int result in _order)
        {
            _needsSolver[FirstResult + result] = _formulas[result].Slots.Any(slot => _needsSolver[slot]);
        }

        HashSet<int> used = [.. _formulas.SelectMany(formula => formula.Slots)];
        Outputs =
        [
            .. outputs.Select((o, i) => o with { IsNumber = o.IsNumber || used.Contains(variables.Length + i) }),
        ];
        var formulaOf = Results.Zip(_formulas).ToDictionary();
        _recordedAs = Array.ConvertAll(outputs, output => RecordedName(output.Name, formulaOf));
    }

    public Variable[] Variables { get; }

    public Output[] Outputs { get; }

    /// <summary>The names of the objectives and then the constraints.</summary>
    public string[] Results { get; }

    /// <summary>The names under which outputs are recorded beside the results.</summary>
    public string[] Extras => [.. _recordedAs.OfType<string>()];

    public IReadOnlyCollection<string> Names => _slots.Keys;

    private int FirstResult => Variables.Length + Outputs.Length;

    /// <summary>What an output is recorded as, if a formula has taken its name.</summary>
    public static string ShadowedName(string output) => $"output_{output}";

    public int? SlotOf(string name)
    {
        if (!_slots.TryGetValue(name, out int slot))
        {
            return null;
        }

        return slot < Variables.Length && Variables[slot].Kind == VariableKind.Choice && _labels[slot] == null
            ? throw new ArgumentException($"the choices of {Quote.Of(name)} are not all numbers")
            : slot;
    }

    public bool NeedsSolver(int slot) => _needsSolver[slot];

    public int SlotOfConstraint(int constraint) => FirstResult + _objectives + constraint;

    /// <summary>Every slot's value. Outputs that are left out or are text count as NaN.</summary>
    public double[] Compute(ReadOnlySpan<double> x, ReadOnlySpan<Extra> outputs = default)
    {
        double[] values = new double[FirstResult + Results.Length];
        for (int k = 0; k < x.Length; k++)
        {
            values[k] = _labels[k]?[(int)x[k]] ?? x[k];
        }

        for (int i = 0; i < Outputs.Length; i++)
        {
            values[x.Length + i] = i < outputs.Length ? outputs[i].Number : double.NaN;
        }

        foreach (int result in _order)
        {
            values[FirstResult + result] = _formulas[result].Evaluate(values);
        }

        return values;
    }

    /// <summary>A point with all that follows from the solver's outputs.</summary>
    public Evaluation Judge(long id, double[] x, Extra[] outputs)
    {
        double[] results = Compute(x, outputs)[FirstResult..];
        IEnumerable<Extra> extras =
            from pair in outputs.Zip(_recordedAs)
            where pair.Second != null
            select pair.First with
            {
                Name = pair.Second!,
            };
        return new Evaluation(id, x, results[.._objectives], results[_objectives..], double.NaN, null)
        {
            Extras = [.. extras],
        };
    }

    /// <summary>By slot: its value as a linear form of the variables, if it is one.</summary>
    public LinearForm?[] LinearForms()
    {
        var forms = new LinearForm?[FirstResult + Results.Length];
        foreach ((int slot, Variable variable) in Variables.Index())
        {
            bool isNumber = variable.Group.IsNumeric;
            forms[slot] = isNumber ? LinearForm.OfSlot(slot) : null;
        }

        foreach (int result in _order)
        {
            forms[FirstResult + result] = _formulas[result].AsLinear(slot => forms[slot]);
        }

        return forms;
    }

    /// <summary>Some slots, and all that they are computed from.</summary>
    public HashSet<int> SlotsBehind(IEnumerable<int> slots)
    {
        HashSet<int> behind = [.. slots];
        foreach (int result in _order.Reverse().Where(result => behind.Contains(FirstResult + result)))
        {
            behind.UnionWith(_formulas[result].Slots);
        }

        return behind;
    }

    private static double[]? NumbersOf(Variable variable)
    {
        double[] numbers = [.. variable.Labels.Select(label => Numbers.TryParse(label, out double n) ? n : double.NaN)];
        return numbers.Length > 0 && numbers.All(double.IsFinite) ? numbers : null;
    }

    private Formula Parse(Definition result)
    {
        string name = result.Entry.Name;
        if (result.LimitsObjective)
        {
            return Formula.OfSlot(FirstResult + Array.IndexOf(Results, name));
        }

        if (result.Formula is { } formula)
        {
            return formula.Checked(
                () => new FormulaParser(formula.Text, this).Parse(),
                $"in the formula of '{name}', "
            );
        }

        return _slots[name] < FirstResult
            ? Formula.OfSlot(_slots[name])
            : throw result.Entry.Error(
                $"{Quote.Of(name)} has no formula and is not under [outputs]; "
                    + Quote.Suggest(name, [.. Outputs.Select(output => output.Name)])
            );
    }

    /// <summary>Kahn's topological sort.</summary>
    private int[] Order(Definition[] results)
    {
        IEnumerable<int> Needs(int result) => _formulas[result].Slots.Select(s => s - FirstResult).Where(r => r >= 0);
        int[] all = [.. Enumerable.Range(0, results.Length)];
        ILookup<int, int> users = all.SelectMany(Needs, (user, used) => (user, used))
            .ToLookup(e => e.used, e => e.user);
        int[] waiting = Array.ConvertAll(all, result => Needs(result).Count());
        List<int> order = [.. all.Where(result => waiting[result] == 0)];
        for (int done = 0; done < order.Count; done++)
        {
            foreach (int user in users[order[done]])
            {
                waiting[user]--;
                if (waiting[user] == 0)
                {
                    order.Add(user);
                }
            }
        }

        return all.Except(order).ToArray() is [int first, ..] circular
            ? throw results[first]
                .Entry.Error(
                    $"these formulas need their own values: {Quote.List(circular.Select(result => Results[result]))}. "
                        + "List what the solver gives under [outputs]"
                )
            : [.. order];
    }

    private string? RecordedName(string output, Dictionary<string, Formula> formulaOf)
    {
        if (!formulaOf.TryGetValue(output, out Formula? formula))
        {
            return output;
        }

        return formula.SoleSlot == _slots[output] ? null : Text.Names.Unused(ShadowedName(output), Names, "output_");
    }
}
