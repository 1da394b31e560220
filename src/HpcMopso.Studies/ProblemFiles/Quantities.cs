using HpcMopso.Problems;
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

    public string Name => LimitsObjective ? ObjectiveLimits.ColumnName(Entry.Name) : Entry.Name;
}

/// <summary>
/// Computes a problem's objectives and constraints, its results for short. Every value has a slot: first the
/// variables, then the solver's outputs, and then the results. A result that is an array has a column for each entry,
/// and is no use to other formulas.
/// </summary>
internal sealed class Quantities
{
    private readonly Dictionary<string, Symbol> _names;
    private readonly Definition[] _definitions;
    private readonly Formula[] _formulas;
    private readonly int _objectives;

    // The results, each after those that it uses.
    private readonly int[] _order;
    private readonly bool[] _needsSolver;

    // By output: the name that it is recorded under, or null if a result is that output.
    private readonly string?[] _recordedAs;

    public Quantities(Inputs inputs, Output[] outputs, Definition[] results, int objectives)
    {
        (Inputs, Outputs, _definitions, _objectives) = (inputs, outputs, results, objectives);
        _names = new(inputs.Names);
        foreach ((int place, Output output) in outputs.Index())
        {
            _names.TryAdd(output.Name, new Symbol(Variables.Length + place, []));
            _names.TryAdd(
                output.Array?.Name ?? output.Name,
                new Symbol(Variables.Length + place, output.Array?.Shape ?? [])
            );
        }

        foreach ((int place, Definition result) in results.Index())
        {
            _names.TryAdd(result.Name, new Symbol(FirstResult + place, []));
        }

        _formulas = Array.ConvertAll(results, Parse);
        _order = Order();
        _needsSolver =
        [
            .. Enumerable
                .Range(0, FirstResult + results.Length)
                .Select(slot => slot >= Variables.Length && slot < FirstResult),
        ];
        foreach (int result in _order)
        {
            _needsSolver[FirstResult + result] = _formulas[result].Slots.Any(slot => _needsSolver[slot]);
            Require(result);
        }

        Results = [.. results.Zip(_formulas).SelectMany(own => ColumnsOf(own.First, own.Second))];
        HashSet<int> used = [.. _formulas.SelectMany(formula => formula.Slots)];
        Outputs =
        [
            .. outputs.Select((o, i) => o with { IsNumber = o.IsNumber || used.Contains(Variables.Length + i) }),
        ];
        IEnumerable<int?> soleSlots = results
            .Zip(_formulas)
            .SelectMany(own => ColumnsOf(own.First, own.Second).Select((_, entry) => own.Second.SoleSlotOf(entry)));
        Dictionary<string, int?> soleSlotOf = Results.Zip(soleSlots).DistinctBy(own => own.First).ToDictionary();
        _recordedAs = Array.ConvertAll(outputs, output => RecordedName(output.Name, soleSlotOf));
    }

    public Inputs Inputs { get; }

    public Variable[] Variables => Inputs.Variables;

    public Output[] Outputs { get; }

    /// <summary>The names of the columns of the objectives and then of the constraints.</summary>
    public string[] Results { get; }

    /// <summary>The names under which outputs are recorded beside the results.</summary>
    public string[] Extras => [.. _recordedAs.OfType<string>()];

    public IReadOnlyDictionary<string, Symbol> Names => _names;

    private int FirstResult => Variables.Length + Outputs.Length;

    /// <summary>What an output is recorded as, if a formula has taken its name.</summary>
    public static string ShadowedName(string output) => $"output_{output}";

    public bool NeedsSolver(int slot) => _needsSolver[slot];

    /// <summary>By its place among those that the file lists.</summary>
    public Formula FormulaOfConstraint(int constraint) => _formulas[_objectives + constraint];

    /// <summary>Every slot's value. Outputs that are left out or are text count as NaN.</summary>
    public Reading[] Compute(double[] x) => Compute(Slots(x, outputs: []), _order, out _);

    /// <summary>The columns of the constraints, as far as they need no solver.</summary>
    public Reading[] CheapConstraints(double[] x)
    {
        Compute(Slots(x, outputs: []), _order, out Reading[] results);
        return results[_objectives..];
    }

    /// <summary>
    /// A point with all that follows from the solver's outputs. It fails if a formula lacks a variable.
    /// </summary>
    public Evaluation Judge(long id, double[] x, Extra[] outputs)
    {
        Compute(Slots(x, outputs), _order, out Reading[] results);
        double[] values = Array.ConvertAll(results, result => result.Number);
        int missing = Array.FindIndex(results, result => result.IsMissing);
        IEnumerable<Extra> extras =
            from pair in outputs.Zip(_recordedAs)
            where pair.Second != null
            select pair.First with
            {
                Name = pair.Second!,
            };
        string? failure = missing < 0 ? null : LackOf(Results[missing], results[missing]);
        return new Evaluation(id, x, values[.._objectives], values[_objectives..], double.NaN, failure)
        {
            Extras = [.. extras],
        };
    }

    public string LackOf(string result, Reading missing) => $"the formula of '{result}' {Inputs.Lack(missing.Lacking)}";

    /// <summary>By slot: its value as a linear form of the variables, if it is one.</summary>
    public LinearForm?[] LinearForms()
    {
        var forms = new LinearForm?[_needsSolver.Length];
        foreach ((int slot, Variable variable) in Variables.Index())
        {
            forms[slot] = variable.Group.IsNumeric ? LinearForm.OfSlot(slot) : null;
        }

        foreach (int result in _order)
        {
            forms[FirstResult + result] = _formulas[result].AsLinear(slot => forms[slot])[0];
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

    /// <summary>
    /// Refuses a formula that takes an array of results for one value, or is sure to lack a variable somewhere.
    /// </summary>
    public void RequireSound(Formula formula)
    {
        bool IsArray(int result) => result >= 0 && _formulas[result].Shape is [_, ..];
        if (formula.Slots.Select(slot => slot - FirstResult).FirstOrDefault(IsArray, -1) is >= 0 and int array)
        {
            string name = _definitions[array].Name;
            throw new ArgumentException($"it uses '{name}', which is an array of constraints; repeat its formula");
        }

        HashSet<int> behind = Inputs.Conditions.IsEmpty ? [] : SlotsBehind(formula.Slots);
        int[] order = behind.Count == 0 ? [] : Array.FindAll(_order, result => behind.Contains(FirstResult + result));
        IEnumerable<Reading> others = Enumerable.Repeat(Reading.Unknown, _needsSolver.Length - Variables.Length);
        foreach (Reading[] variables in new Situations(Inputs).Lacking(behind.Order()))
        {
            Reading[] entries = formula.Evaluate(Compute([.. variables, .. others], order, out _));
            if (Array.Find(entries, entry => entry.IsMissing) is { IsMissing: true } missing)
            {
                throw new ArgumentException($"it {Inputs.Lack(missing.Lacking)}");
            }
        }
    }

    private static string[] ColumnsOf(Definition result, Formula formula) =>
        formula.Shape is []
            ? [result.Name]
            : result.Entry.Checked(() => Shapes.NamesOf(result.Name, formula.Shape, Limits.Constraints));

    private Reading[] Slots(double[] x, Extra[] outputs)
    {
        var slots = new Reading[_needsSolver.Length];
        for (int k = 0; k < x.Length; k++)
        {
            slots[k] = Inputs.Read(k, x[k]);
        }

        for (int i = 0; i < Outputs.Length; i++)
        {
            slots[x.Length + i] = new Reading(i < outputs.Length ? outputs[i].Number : double.NaN);
        }

        return slots;
    }

    /// <summary>Fills in the slots of some results, and also gives all their columns, in the file's order.</summary>
    private Reading[] Compute(Reading[] slots, int[] order, out Reading[] columns)
    {
        var entries = new Reading[]?[_formulas.Length];
        foreach (int result in order)
        {
            Reading[] own = entries[result] = _formulas[result].Evaluate(slots);
            slots[FirstResult + result] = own[0];
        }

        columns = [.. entries.SelectMany(own => own ?? [])];
        return slots;
    }

    private Formula Parse(Definition result)
    {
        string name = result.Entry.Name;
        if (result.LimitsObjective)
        {
            return Formula.Of(
                new Symbol(FirstResult + Array.FindIndex(_definitions, own => own.Name == name), Shape: [])
            );
        }

        if (result.Formula is { } formula)
        {
            return formula.Checked(
                () => new FormulaParser(formula.Text, _names).Parse(),
                $"in the formula of '{name}', "
            );
        }

        return _names[name] is var output && output.Slot < FirstResult
            ? Formula.Of(output)
            : throw result.Entry.Error(
                $"{Quote.Of(name)} has no formula and is not under [outputs]; "
                    + Quote.Suggest(name, [.. Outputs.Select(own => own.Array?.Name ?? own.Name).Distinct()])
            );
    }

    private int[] Order()
    {
        IEnumerable<int> Needs(int result) => _formulas[result].Slots.Select(s => s - FirstResult).Where(r => r >= 0);
        int[] order = Dependencies.Order(_formulas.Length, Needs, out int[] cycle);
        if (cycle.Length == 0)
        {
            return order;
        }

        string names = Quote.List(cycle.Select(result => _definitions[result].Name));
        TomlEntry first = _definitions[cycle[0]].Entry;
        throw first.Error($"these formulas need their own values: {names}. List what the solver gives under [outputs]");
    }

    private void Require(int result)
    {
        (Definition definition, Formula formula) = (_definitions[result], _formulas[result]);
        if (result < _objectives && formula.Shape is [_, ..])
        {
            throw definition.Entry.Error(
                $"the objective '{definition.Name}' is an array; make it one number, as with sum(…) or max(…)"
            );
        }

        definition.Entry.Checked(() => RequireSound(formula), $"in the formula of '{definition.Name}', ");
    }

    private string? RecordedName(string output, Dictionary<string, int?> soleSlotOf)
    {
        if (!soleSlotOf.TryGetValue(output, out int? slot))
        {
            return output;
        }

        return slot == _names[output].Slot ? null : Text.Names.Unused(ShadowedName(output), _names.Keys, "output_");
    }
}
