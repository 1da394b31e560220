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
        operand is { IsArray: false, Labels: null } && _steps[operand[0]] is Constant constant ? constant.Number : null;

    public Operand Number(double number) => Operand.Of(Add(new Constant(number)));

    public Operand Label(string text) => Number(0) with { Labels = new LabelSet(null, [text]) };

    public Operand Load(Symbol symbol)
    {
        var slots = new Operand([.. symbol.Slots.Select(slot => Add(new Load(slot)))], symbol.Shape);
        return symbol.Table is { } table
            ? Map(entry => new Lookup(slots[entry], table), slots)
            : slots with
            {
                Labels = symbol.Labels,
                Members = symbol.Members,
            };
    }

    public Operand IsActive(Symbol symbol) => Operand.Of(Add(new Activity(symbol.Slot))) with { IsTruth = true };

    /// <summary>Labels count if they are all numbers.</summary>
    public Operand Numbers(Operand operand) =>
        operand.Labels switch
        {
            null => operand,
            { Owner: not null, Numbers: { } numbers } => Map(entry => new Lookup(operand[entry], numbers), operand),
            { Owner: { } name } => throw new ArgumentException(
                $"the choices of {Quote.Of(name)} are not all numbers; compare it with a label, as in {name} == \"…\""
            ),
            _ => throw new ArgumentException("a label is no number; compare it with a choice by == or in"),
        };

    public Operand Apply(Operation operation, Operand a, Operand b)
    {
        (a, b) = (Numbers(a), Numbers(b));
        return Map(entry => new Arithmetic(operation, a[entry], b[entry]), a, b) with { IsTruth = operation.IsTest };
    }

    public Operand Apply(Operation operation, Operand a) => Apply(operation, a, a);

    /// <inheritdoc cref="Junction"/>
    public Operand Join(bool deciding, Operand a, Operand b)
    {
        (a, b) = (Numbers(a), Numbers(b));
        return Map(entry => new Junction(deciding, a[entry], b[entry]), a, b) with { IsTruth = true };
    }

    public Operand If(Operand condition, Operand then, Operand otherwise)
    {
        Operand index = Apply(Operation.Not, condition);
        Operand[] options = Alike([then, otherwise]);
        Operand chosen = Map(
            entry => new Selection(index[entry], [options[0][entry], options[1][entry]]),
            [index, .. options]
        );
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
            return Map(entry => new Lookup(own[entry], table), own) with { Labels = all };
        }

        return [.. operands.Select(Renumbered)];
    }

    /// <summary>A step for each entry. The operands that are arrays must have one shape.</summary>
    public Operand Map(Func<int, Step> step, params Operand[] operands)
    {
        Operand widest = Array.Find(operands, own => own.IsArray) ?? operands[0];
        if (Array.Find(operands, own => own.IsArray && !own.Shape.SequenceEqual(widest.Shape)) is { } odd)
        {
            throw new ArgumentException(
                $"an array of {string.Join(" x ", widest.Shape)} entries meets one of {string.Join(" x ", odd.Shape)}"
            );
        }

        return new Operand([.. widest.Steps.Select((_, entry) => Add(step(entry)))], widest.Shape);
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
        _steps.Add(value.HasNumber ? new Constant(value.Number) : step);
        _values.Add(value);
        return _steps.Count - 1;
    }
}
