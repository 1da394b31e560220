using HpcMopso.Studies.Formulas;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>
/// What stands between {{ and }}: a variable, a case's value, id, seed, worker, or a formula of those; and perhaps a
/// format.
/// </summary>
internal sealed class TemplateField
{
    /// <summary>Rounding is pointed out if it moves a value by more than this share of its scale.</summary>
    private const double CoarseRounding = 1e-3;

    private readonly string _text;
    private readonly Inputs _inputs;
    private readonly NumberFormat _format;
    private readonly Formula? _formula;

    // "id", "seed" or "worker", if it is one of those.
    private readonly string? _number;

    // The variable that it names, unless it names a catalogue's property or is a formula.
    private readonly Symbol? _named;

    // Whether its numbers need a decimal point, since some have fractions.
    private readonly bool _isReal;

    public TemplateField(string text, TaskSamples samples)
    {
        Quantities quantities = samples.Quantities;
        (_text, _inputs) = (text, quantities.Inputs);
        int colon = _inputs.Names.ContainsKey(text.Trim()) ? -1 : text.LastIndexOf(':');
        bool hasFormat = colon >= 0 && !text.AsSpan(colon).ContainsAny("])\"'`");
        string content = (hasFormat ? text[..colon] : text).Trim();
        _format = new NumberFormat(hasFormat ? text[(colon + 1)..].TrimEnd() : "");
        _number = Numbering.Has(content, quantities) ? content : null;
        if (_number != null || text == "")
        {
            return;
        }

        Symbol? symbol = _inputs.Names.GetValueOrDefault(content);
        _named =
            symbol is { Table: null } && ReferenceEquals(symbol.Labels, _inputs[symbol.Slot].Labels) ? symbol : null;
        symbol ??= quantities.CaseNames.GetValueOrDefault(content);
        _formula =
            symbol == null
                ? new FormulaParser(content, quantities.TaskNames).Parse(mayGiveLabels: true)
                : Formula.Of(symbol);
        if (Slots.Any(quantities.NeedsSolver))
        {
            throw new ArgumentException("a value is used that is only known once the solver has run");
        }

        quantities.RequireSound(_formula);
        _isReal = _named == null ? samples.CanTakeFractions(_formula) : _inputs[_named.Slot].NeedsPoint;
        Array.ForEach([.. _named?.Members?.Texts ?? _formula.Labels ?? []], label => Spell(label));
        if (_named is { Members: null })
        {
            Input input = _inputs[_named.Slot];
            double[] defaults = [.. _named.Slots.Select(slot => _inputs[slot].Default).Where(double.IsFinite)];
            Array.ForEach([.. Samples(input.Variable), .. defaults], value => Spell(input, value));
            Note = NoteOn(input);
        }
    }

    public IEnumerable<int> Slots => _formula?.Slots ?? [];

    public string? Note { get; }

    /// <summary>An array or a curve gives its entries, and a subset its labels, with blanks between.</summary>
    public string Fill(Numbering numbering, Reading[] slots)
    {
        if (_number != null)
        {
            long number = numbering[_number];
            return _format.IsNumeric ? Spell(number) : Fitting(_format.Apply($"{number}", isNumber: true));
        }

        Reading[] entries = _formula?.Evaluate(slots) ?? [];
        if (Array.Find(entries, entry => entry.IsMissing) is { IsMissing: true } missing)
        {
            throw new ArgumentException($"{{{{{_text}}}}} {_inputs.Lack(missing.Lacking)}");
        }

        string WordOf(Reading entry) =>
            _named != null ? Spell(_inputs[_named.Slot], entry.Number)
            : _formula!.Labels is { } labels && !double.IsNaN(entry.Number) ? Spell(labels[(int)entry.Number])
            : Spell(entry.Number);
        IEnumerable<string> words = _named?.Members?.Texts.Where((_, place) => entries[place].Number == 1).Select(Spell)
            ?? entries.SelectMany(entry => entry.Points?.Select(Spell) ?? [WordOf(entry)]);
        return string.Join(' ', words);
    }

    /// <summary>Values that between them show whether a format suits a variable.</summary>
    private static double[] Samples(Variable variable)
    {
        if (variable.Kind == VariableKind.Choice)
        {
            return [.. variable.Labels.Select((_, index) => (double)index)];
        }

        double step = variable.Step ?? (variable.IsDiscrete ? 1 : (variable.Upper - variable.Lower) / Math.PI);
        double last =
            variable.Step == null ? variable.Upper : variable.Upper - ((variable.Upper - variable.Lower) % step);
        double[] samples = [variable.Lower, Math.Min(variable.Lower + step, last), last];
        return variable.Step == null
            ? samples
            : Array.ConvertAll(samples, value =>
                double.Parse($"{value:G14}", System.Globalization.CultureInfo.InvariantCulture)
            );
    }

    private string? NoteOn(Input input)
    {
        Variable variable = input.Variable;
        bool IsCoarse(double value)
        {
            double scale = variable.IsLog ? value : variable.Upper - variable.Lower;
            return Numbers.TryParse(Spell(input, value), out double seen)
                && Math.Abs(seen - value) > CoarseRounding * scale;
        }

        double[] samples =
            variable.IsLog && !variable.IsDiscrete
                ? [.. Samples(variable), Math.Min(variable.Upper, variable.Lower * 1.2345)]
                : Samples(variable);
        return variable.Kind != VariableKind.Choice && samples.Any(IsCoarse)
            ? $"Note: {{{{{_text}}}}} rounds '{variable.Group.Name}', so the solver will not see the value that is "
                + "recorded. Give the field more digits, or the variable a step."
            : null;
    }

    private string Spell(Input input, double value) =>
        input.Variable.Kind == VariableKind.Real ? Spell(value) : Spell(input.Spell(value));

    private string Spell(string label)
    {
        bool isNumber = Numbers.TryParse(label, out double number);
        if (_format.IsNumeric && isNumber)
        {
            return Spell(number);
        }

        return _format.IsNumeric
            ? throw new ArgumentException($"the choice {Quote.Of(label)} is not a number; give the field only a width")
            : Fitting(_format.Apply(label, isNumber));
    }

    private string Spell(double value)
    {
        if (!double.IsFinite(value) || (_format.Type == 'd' && !double.IsInteger(value)))
        {
            string wanted = double.IsFinite(value) ? "whole" : "finite";
            throw new ArgumentException($"{{{{{_text}}}}} needs a {wanted} number, but gets {Numbers.Format(value)}");
        }

        return Fitting(_format.Apply(value, _isReal));
    }

    /// <summary>
    /// A value that overran would shift the columns after it, and the solver would misread them in silence.
    /// </summary>
    private string Fitting(string text) =>
        text.Length > _format.Width
            ? throw new ArgumentException(
                $"{Quote.Of(text)} does not fit the width of {{{{{_text}}}}}; widen the field"
            )
            : text;
}
