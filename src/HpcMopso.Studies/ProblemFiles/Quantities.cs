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
/// variables, then the solver's outputs, the results, and a task's case and worker. A result that is an array has a
/// column for each entry, and is no use to other formulas.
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

    private readonly OutputSlots _outputSlots;

    /// <param name="inputs">The variables.</param>
    /// <param name="outputs">What one run of the solver gives.</param>
    /// <param name="constants">The cases and the data.</param>
    /// <param name="results">The objectives, and then the constraints.</param>
    /// <param name="objectives">How many are objectives.</param>
    public Quantities(Inputs inputs, Output[] outputs, Constants constants, Definition[] results, int objectives)
    {
        (Inputs, Cases, _definitions, _objectives) = (inputs, constants.Cases, results, objectives);
        _outputSlots = new OutputSlots(outputs, Cases, firstSlot: Variables.Length);
        Outputs = [.. _outputSlots.All];
        _names = new(inputs.Names);
        foreach ((string name, Symbol symbol) in _outputSlots.Symbols.Concat(constants.Symbols))
        {
            _names.TryAdd(name, symbol);
        }

        foreach ((int place, Definition result) in results.Index())
        {
            _names.TryAdd(result.Name, new Symbol(FirstResult + place, []));
        }

        _formulas = Array.ConvertAll(results, Parse);
        _order = Order();
        _needsSolver =
        [
            .. Enumerable.Range(0, WorkerSlot + 1).Select(slot => slot >= Variables.Length && slot < FirstResult),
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
            .. Outputs.Select((o, i) => o with { IsNumber = o.IsNumber || used.Contains(Variables.Length + i) }),
        ];
        IEnumerable<int?> soleSlots = results
            .Zip(_formulas)
            .SelectMany(own => ColumnsOf(own.First, own.Second).Select((_, entry) => own.Second.SoleSlotOf(entry)));
        Dictionary<string, int?> soleSlotOf = Results.Zip(soleSlots).DistinctBy(own => own.First).ToDictionary();
        _recordedAs = Array.ConvertAll(Outputs, output => RecordedName(output.Name, soleSlotOf));
        Check.Range("the number of recorded outputs", _recordedAs.Count(name => name != null), 0, Limits.Extras);
    }

    public Inputs Inputs { get; }

    public Variable[] Variables => Inputs.Variables;

    public Cases Cases { get; }

    /// <summary>Those of all the cases.</summary>
    public Output[] Outputs { get; }

    public Output[] OutputsOfOneCase => _outputSlots.OfOneCase(Outputs);

    /// <summary>The names of the columns of the objectives and then of the constraints.</summary>
    public string[] Results { get; }

    /// <summary>The names of the outputs that tables list beside the results. Curves are only in the journal.</summary>
    public string[] Extras => [.. _recordedAs.OfType<string>().Where(name => !Curves.IsRecord(name))];

    public IReadOnlyDictionary<string, Symbol> Names => _names;

    /// <summary>The values and the name of the case that is being run.</summary>
    public IReadOnlyDictionary<string, Symbol> CaseNames =>
        field ??= Cases
            .OfOneCase()
            .Where(own => !Inputs.Names.ContainsKey(own.Name))
            .DistinctBy(own => own.Name)
            .ToDictionary(own => own.Name, own => new Symbol(CaseSlot, []) { Labels = own.Labels });

    /// <summary>What a template may use.</summary>
    public IReadOnlyDictionary<string, Symbol> TaskNames =>
        field ??= CaseNames
            .Concat(_names)
            .Append(KeyValuePair.Create("worker", new Symbol(WorkerSlot, [])))
            .DistinctBy(own => own.Key)
            .ToDictionary();

    private int FirstResult => Variables.Length + Outputs.Length;

    private int CaseSlot => FirstResult + _definitions.Length;

    private int WorkerSlot => CaseSlot + 1;

    /// <summary>What an output is recorded as, if a formula has taken its name.</summary>
    public static string ShadowedName(string output) => $"output_{output}";

    public bool NeedsSolver(int slot) => _needsSolver[slot];

    /// <summary>By its place among those that the file lists.</summary>
    public Formula FormulaOfConstraint(int constraint) => _formulas[_objectives + constraint];

    /// <inheritdoc cref="FormulaOfConstraint"/>
    public string[] ColumnsOfConstraint(int constraint) =>
        ColumnsOf(_definitions[_objectives + constraint], FormulaOfConstraint(constraint));

    /// <summary>Every slot's value before a task has run.</summary>
    public Reading[] Compute(double[] x, Numbering task)
    {
        Reading[] slots = Slots(x, outputs: []);
        (slots[CaseSlot], slots[WorkerSlot]) = (new Reading(task.Case), new Reading(task.Worker));
        return Compute(slots, _order, out _);
    }

    /// <summary>The outputs of all the cases, from the answer of each.</summary>
    public Extra[] Joined(Extra[][] byCase) => _outputSlots.Joined(byCase);

    /// <summary>The columns of the constraints, as far as they need no solver.</summary>
    public Reading[] CheapConstraints(double[] x)
    {
        Compute(Slots(x, outputs: []), _order, out Reading[] results);
        return results[_objectives..];
    }

    /// <summary>
    /// A point with all that follows from the solver's outputs. It fails if a formula lacks a variable, or its curves
    /// do not fit.
    /// </summary>
    public Evaluation Judge(long id, double[] x, Extra[] outputs)
    {
        Reading[] results = [.. Results.Select(_ => Reading.Unknown)];
        string? failure = null;
        try
        {
            Compute(Slots(x, outputs), _order, out results);
        }
        catch (ArgumentException misfit)
        {
            failure = misfit.Message;
        }

        double[] values = Array.ConvertAll(results, result => result.Number);
        int missing = Array.FindIndex(results, result => result.IsMissing);
        IEnumerable<Extra> extras =
            from pair in outputs.Zip(_recordedAs)
            where pair.Second != null
            select pair.First with
            {
                Name = pair.Second!,
            };
        failure ??= missing < 0 ? null : LackOf(Results[missing], results[missing]);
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
        bool IsArray(int result) => result >= 0 && result < _formulas.Length && _formulas[result].Shape is [_, ..];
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

    private string[] ColumnsOf(Definition result, Formula formula)
    {
        string[] Entries(string name, int[] shape) =>
            shape is [] ? [name] : result.Entry.Checked(() => Shapes.NamesOf(name, shape, Limits.Constraints));
        return formula.IsByCase
            ?
            [
                .. Cases.Names.SelectMany(
                    (_, index) => Entries(Cases.Qualified(result.Name, index), formula.Shape[1..])
                ),
            ]
            : Entries(result.Name, formula.Shape);
    }

    private Reading[] Slots(double[] x, Extra[] outputs)
    {
        var slots = new Reading[_needsSolver.Length];
        for (int k = 0; k < x.Length; k++)
        {
            slots[k] = Inputs.Read(k, x[k]);
        }

        for (int i = 0; i < Outputs.Length; i++)
        {
            Extra? output = outputs.ElementAtOrDefault(i);
            double[]? curve = Outputs[i].IsCurve ? Curves.Parse(output?.Text) : null;
            slots[x.Length + i] = curve == null ? new Reading(output?.Number ?? double.NaN) : Reading.Of(curve);
        }

        return slots;
    }

    /// <summary>Fills in the slots of some results, and also gives all their columns, in the file's order.</summary>
    private Reading[] Compute(Reading[] slots, int[] order, out Reading[] columns)
    {
        var entries = new Reading[]?[_formulas.Length];
        foreach (int result in order)
        {
            Reading[] own = entries[result] = Evaluate(result, slots);
            slots[FirstResult + result] = own[0];
        }

        columns = [.. entries.SelectMany(own => own ?? [])];
        return slots;
    }

    private Reading[] Evaluate(int result, Reading[] slots)
    {
        try
        {
            return _formulas[result].Evaluate(slots);
        }
        catch (ArgumentException misfit)
        {
            throw new ArgumentException($"in the formula of '{_definitions[result].Name}', {misfit.Message}", misfit);
        }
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
                    + Quote.Suggest(name, [.. Outputs.Select(own => own.Stem).Distinct()])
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
        if (formula.IsCurve)
        {
            throw definition.Entry.Error(
                $"'{definition.Name}' is a curve; make it one number, as with rms(…) or max(…)"
            );
        }

        if (result < _objectives && formula.Shape is [_, ..])
        {
            string what = formula.IsByCase ? "has a value in each case" : "is an array";
            throw definition.Entry.Error(
                $"the objective '{definition.Name}' {what}; make it one number, as with sum(…) or max(…)"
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
