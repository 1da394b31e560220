using HpcMopso.Studies.Formulas;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>What stands between {{ and }}: a variable, id, or a formula of variables; and perhaps a format.</summary>
internal sealed class TemplateField
{
    /// <summary>Rounding is pointed out if it moves a value by more than this share of its scale.</summary>
    private const double CoarseRounding = 1e-3;

    private readonly string _text;
    private readonly Variable[] _variables;
    private readonly NumberFormat _format;
    private readonly Formula? _formula;
    private readonly bool _isId;

    // The variable that it names, or the places of a permutation.
    private readonly int[] _named;

    public TemplateField(string text, Quantities quantities)
    {
        _text = text;
        _variables = quantities.Variables;
        int colon = Named(text.Trim()).Length > 0 ? -1 : text.LastIndexOf(':');
        string content = (colon < 0 ? text : text[..colon]).Trim();
        _format = new NumberFormat(colon < 0 ? "" : text[(colon + 1)..].TrimEnd());
        _named = Named(content);
        _isId = content == "id";
        if (_named.Length == 0 && !_isId && text != "")
        {
            _formula = new FormulaParser(content, quantities).Parse();
        }

        if (Slots.Any(quantities.NeedsSolver))
        {
            throw new ArgumentException("a value is used that is only known once the solver has run");
        }

        foreach (Variable variable in _named.Select(slot => _variables[slot]))
        {
            Array.ForEach(Samples(variable), value => Spell(variable, value));
            Note ??= NoteOn(variable);
        }
    }

    public IEnumerable<int> Slots => _formula?.Slots ?? _named;

    public string? Note { get; }

    public string Fill(long id, double[] x, double[] values)
    {
        if (_formula != null)
        {
            return Spell(_formula.Evaluate(values));
        }

        if (_isId)
        {
            return _format.IsNumeric ? Spell(id) : Fitting(_format.Apply($"{id}", isNumber: true));
        }

        return string.Join(' ', _named.Select(slot => Spell(_variables[slot], x[slot])));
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

    private int[] Named(string name) =>
        [
            .. Enumerable
                .Range(0, _variables.Length)
                .Where(k => _variables[k].Name == name || _variables[k].Group.Name == name),
        ];

    private string? NoteOn(Variable variable)
    {
        bool IsCoarse(double value)
        {
            double scale = variable.IsLog ? value : variable.Upper - variable.Lower;
            return Numbers.TryParse(Spell(variable, value), out double seen)
                && Math.Abs(seen - value) > CoarseRounding * scale;
        }

        double[] samples =
            variable.IsLog && !variable.IsDiscrete
                ? [.. Samples(variable), Math.Min(variable.Upper, variable.Lower * 1.2345)]
                : Samples(variable);
        return variable.Kind != VariableKind.Choice && samples.Any(IsCoarse)
            ? $"Note: {{{{{_text}}}}} rounds '{variable.Name}', so the solver will not see the value that is recorded. "
                + "Give the field more digits, or the variable a step."
            : null;
    }

    private string Spell(Variable variable, double value)
    {
        string label = Numbers.Format(variable, value);
        bool isNumber = Numbers.TryParse(label, out double number);
        if (variable.Kind == VariableKind.Real || (_format.IsNumeric && isNumber))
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

        return Fitting(_format.Apply(value));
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
