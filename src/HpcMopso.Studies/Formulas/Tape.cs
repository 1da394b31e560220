using System.Runtime.InteropServices;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Formulas;

/// <summary>
/// The steps of a formula that is being read. It spreads operations over arrays, and works out what is constant. A
/// fault is an <see cref="ArgumentException"/>.
/// </summary>
internal sealed class Tape
{
    private const int MostSteps = 4_000_000;
    private readonly List<Step> _steps = [];

    // By step: its value if that is the same at every point.
    private readonly List<Reading> _values = [];

    public Formula Finish(Operand result) => new([.. _steps], result);

    /// <summary>Null unless it is one number that is the same at every point.</summary>
    public double? ConstantOf(Operand operand) =>
        operand is { IsArray: false, Labels: null } && _steps[operand[0]] is Constant { IsCurve: false } constant
            ? constant.Value.Number
            : null;

    public bool IsCurve(int step) => _steps[step].IsCurve;

    public bool HasCurves(Operand operand) => Array.Exists(operand.Steps, IsCurve);

    public Operand Number(double number) => Operand.Of(Add(new Constant(new Reading(number))));

    public Operand Label(string text) => Number(0) with { Labels = new LabelSet(null, [text]) };

    public Operand Load(Symbol symbol)
    {
        IEnumerable<Step> steps = symbol.Constants?.Select(Step (value) => new Constant(value))
            ?? symbol.Slots.Select(slot => new Load(slot));
        var slots = new Operand([.. steps.Select(step => Add(step with { IsCurve = symbol.IsCurve }))], symbol.Shape)
        {
            IsByCase = symbol.IsByCase,
        };
        return symbol.Table is { } table
            ? Map(own => new Lookup(own[0], table), slots)
            : slots with
            {
                Labels = symbol.Labels,
                Members = symbol.Members,
            };
    }

    public Operand IsActive(Symbol symbol) =>
        symbol.Constants == null
            ? Operand.Of(Add(new Activity(symbol.Slot))) with
            {
                IsTruth = true,
            }
            : throw new ArgumentException("only a variable can be inactive");

    /// <summary>Labels count if they are all numbers.</summary>
    public Operand Numbers(Operand operand) =>
        operand.Labels switch
        {
            null => operand,
            { Owner: not null, Numbers: { } numbers } => Map(own => new Lookup(own[0], numbers), operand),
            { Owner: { } name } => throw new ArgumentException(
                $"the choices of {Quote.Of(name)} are not all numbers; compare it with a label, as in {name} == \"…\""
            ),
            _ => throw new ArgumentException("a label is no number; compare it with a choice by == or in"),
        };

    public Operand Apply(Operation operation, Operand a, Operand b)
    {
        (a, b) = (Numbers(a), Numbers(b));
        return Map(own => new Arithmetic(operation, own[0], own[1]), a, b) with { IsTruth = operation.IsTest };
    }

    public Operand Apply(Operation operation, Operand a) => Apply(operation, a, a);

    /// <inheritdoc cref="Junction"/>
    public Operand Join(bool deciding, Operand a, Operand b)
    {
        (a, b) = (Numbers(a), Numbers(b));
        return Map(own => new Junction(deciding, own[0], own[1]), a, b) with { IsTruth = true };
    }

    public Operand If(Operand condition, Operand then, Operand otherwise)
    {
        Operand index = Apply(Operation.Not, condition);
        Operand[] options = Alike([then, otherwise]);
        Operand chosen = Map(own => new Selection(own[0], own[1..]), [index, .. options]);
        return chosen with { Labels = options[0].Labels };
    }

    /// <summary>Some operands in the same terms: all as numbers, or all as indices into one set of labels.</summary>
    public Operand[] Alike(IReadOnlyList<Operand> operands)
    {
        bool areLabels =
            operands.All(own => own.Labels != null)
            && operands.Any(own => own.Labels is { Owner: null } or { Numbers: null });
        if (!areLabels)
        {
            return [.. operands.Select(Numbers)];
        }

        var all = new LabelSet(null, [.. operands.SelectMany(own => own.Labels!.Texts).Distinct()]);
        var indices = all.Texts.Index().ToDictionary(label => label.Item, label => (double)label.Index);
        Operand Renumbered(Operand own)
        {
            double[] table = [.. own.Labels!.Texts.Select(text => indices[text])];
            return Map(steps => new Lookup(steps[0], table), own) with { Labels = all };
        }

        return [.. operands.Select(Renumbered)];
    }

    /// <summary>A step on single values for each entry, and for each point of a curve.</summary>
    /// <param name="step">Makes it from the places of its operands.</param>
    /// <param name="operands">Those that are arrays must have one shape.</param>
    public Operand Map(Func<int[], Step> step, params Operand[] operands)
    {
        Step Lifted(int[] places) =>
            Array.Exists(places, IsCurve)
                ? new Pointwise(step([.. Enumerable.Range(0, places.Length)]), places) { IsCurve = true }
                : step(places);
        return Spread(Lifted, Fitted(operands));
    }

    /// <summary>An array that meets a curve is one too, unless it has an entry for each case or each curve.</summary>
    public Operand[] Fitted(Operand[] operands)
    {
        Operand[] curves = Array.FindAll(operands, HasCurves);
        bool Stays(Operand own) =>
            own is { IsArray: false } or { IsByCase: true, Shape: [_] }
            || Array.Exists(curves, curve => curve.Shape.SequenceEqual(own.Shape));
        return curves is [] ? operands : Array.ConvertAll(operands, own => Stays(own) ? own : this.Packed(own));
    }

    /// <summary>A step for each entry, which takes curves whole.</summary>
    public Operand Spread(Func<int[], Step> step, Operand[] operands)
    {
        Operand widest = Array.Find(operands, own => own.IsArray) ?? operands[0];
        if (Array.Find(operands, own => own.IsArray && !own.Shape.SequenceEqual(widest.Shape)) is { } odd)
        {
            throw new ArgumentException(
                $"an array of {string.Join(" x ", widest.Shape)} entries meets one of {string.Join(" x ", odd.Shape)}"
            );
        }

        int StepOf(int entry) => Add(step(Array.ConvertAll(operands, own => own[entry])));
        return new Operand([.. widest.Steps.Select((_, entry) => StepOf(entry))], widest.Shape)
        {
            IsByCase = Array.Exists(operands, own => own.IsByCase),
        };
    }

    public int Add(Step step)
    {
        if (_steps.Count == MostSteps)
        {
            throw new ArgumentException(
                $"a formula may take at most {MostSteps} steps, one for each entry of an array"
            );
        }

        Reading value = step is Formulas.Load or Activity
            ? Reading.Unknown
            : step.Take(CollectionsMarshal.AsSpan(_values), slots: []);
        _steps.Add(value.HasNumber ? new Constant(value) { IsCurve = step.IsCurve } : step);
        _values.Add(value);
        return _steps.Count - 1;
    }
}
