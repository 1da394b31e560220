using System.Text;
using HpcMopso.Studies.Text;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>
/// A key of a TOML file with its line, and its value or sub-keys in file order. Its errors say where they are.
/// </summary>
internal sealed class TomlEntry(string file, string name, int line)
{
    private const int LargestFile = 1 << 24;
    private readonly OrderedDictionary<string, TomlEntry> _children = [];
    private ValueSyntax? _value;
    private List<TomlEntry>? _tables;

    public string Name => name;

    public IEnumerable<TomlEntry> Entries =>
        _tables != null ? throw Error($"write [{name}] with single brackets")
        : _value == null ? _children.Values
        : throw Error($"'{name}' must be a table, such as {{ key = value }}");

    /// <summary>Those of a heading in double brackets, or of a list of inline tables.</summary>
    public IReadOnlyList<TomlEntry> Tables => _tables ?? throw Error($"write each as [[{name}]], with double brackets");

    public bool IsTable => _value == null;

    public bool IsText => _value is StringValueSyntax;

    public bool IsList => _value is ArraySyntax;

    public string Text =>
        _value is StringValueSyntax text ? text.Value ?? "" : throw Error($"'{name}' must be text in quotes");

    public bool Flag => _value is BooleanValueSyntax flag ? flag.Value : throw Error($"'{name}' must be true or false");

    public double Number => NumberOf(_value);

    /// <summary>One number, or all in a list or in a list of lists.</summary>
    public double[] Numbers => [.. Leaves(_value).Select(NumberOf)];

    /// <summary>A whole number from 0.</summary>
    public int Count => CountOf(Number);

    /// <summary>One such, or a list of them.</summary>
    public int[] Counts => Array.ConvertAll(Numbers, CountOf);

    /// <summary>One <see cref="Word"/>, or all in a list or in a list of lists.</summary>
    public string[] Words => [.. Leaves(_value).Select(Spelling)];

    /// <summary>A number of seconds, or a text such as "8h".</summary>
    public double Seconds =>
        _value is StringValueSyntax
            ? Durations.Parse(Text) ?? throw Error($"'{name}' must be a time, {Durations.Examples}")
            : Number;

    /// <summary>Whether it is a number that is spelt as 2.0 or 2e0 is.</summary>
    public bool IsReal => _value is FloatValueSyntax;

    /// <summary>A text; a number or a flag is taken as it is spelt.</summary>
    public string Word => Spelling(_value);

    /// <summary>A list of texts; a number or flag in it is taken as it is spelt.</summary>
    public string[] Texts =>
        _value is ArraySyntax array
            ? [.. array.Items.Select(item => Spelling(item.Value))]
            : throw Error($"'{name}' must be a list, such as [\"a\", \"b\"]");

    public TomlEntry? this[string key] => _children.GetValueOrDefault(key);

    public static TomlEntry Read(string path, IListener listener)
    {
        using LineReader reader = TextInput.Open(path, listener);
        var text = new StringBuilder();
        while (reader.ReadLine() is { } next)
        {
            if (text.Length + next.Length >= LargestFile)
            {
                throw new InvalidDataException($"{path}: a problem file may have at most {LargestFile} characters");
            }

            text.Append(next).Append('\n');
        }

        DocumentSyntax document = Parse(path, text.ToString());
        var root = new TomlEntry(path, "", 0);
        root.AddAll(document.KeyValues);
        foreach (TableSyntaxBase table in document.Tables)
        {
            TomlEntry entry = root.Descend(table.Name!);
            (table is TableArraySyntax ? entry.NextTable(table) : entry).AddAll(table.Items);
        }

        return root;
    }

    public InvalidDataException Error(string message) =>
        new(line == 0 ? $"{file}: {message}" : $"{file}, line {line}: {message}");

    /// <summary>Gives this entry's line to what the core refuses.</summary>
    public T Checked<T>(Func<T> make, string context = "")
    {
        try
        {
            return make();
        }
        catch (ArgumentException error)
        {
            throw Error(context + error.Message);
        }
    }

    /// <inheritdoc cref="Checked{T}"/>
    public void Checked(Action check, string context = "") =>
        Checked(
            () =>
            {
                check();
                return true;
            },
            context
        );

    public void Allow(params string[] keys)
    {
        HashSet<string> allowed = [.. keys];
        if (Entries.FirstOrDefault(entry => !allowed.Contains(entry.Name)) is { } unknown)
        {
            string place = name == "" ? "" : $" in '{name}'";
            throw unknown.Error($"unknown key {Quote.Of(unknown.Name)}{place}; {Quote.Suggest(unknown.Name, keys)}");
        }
    }

    private static DocumentSyntax Parse(string path, string text)
    {
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(text, path, true);
        }
        catch (Tomlyn.TomlException error)
        {
            throw new InvalidDataException($"{path}: {error.Message.Split(". ")[0]}", error);
        }

        if (document.Diagnostics.FirstOrDefault(d => d.Kind == DiagnosticMessageKind.Error) is not { } fault)
        {
            return document;
        }

        int index = Math.Max(0, fault.Span.Start.Line);
        string source = text.Split('\n').ElementAtOrDefault(index) ?? "";
        throw new InvalidDataException(
            $"{path}, line {index + 1}: {fault.Message.TrimEnd('.')}, in {Quote.Of(source.Trim())}. {AdviceOn(source)}"
        );
    }

    private static string AdviceOn(string line) =>
        line switch
        {
            _ when line.AsSpan().ContainsAny("“”‘’") => "Use straight quotes.",
            _ when line.Contains('\u00A0') => "Replace the no-break spaces with plain ones.",
            _ when line.Contains('\\') => "Put text with backslashes in 'single quotes'.",
            _ => "Each key is given once, text needs quotes, and numbers need a decimal point, as in 0.5.",
        };

    private static bool IsOfTables(ArraySyntax list) =>
        list.Items.Any() && list.Items.All(item => item.Value is InlineTableSyntax);

    private static IEnumerable<ValueSyntax?> Leaves(ValueSyntax? value) =>
        value is ArraySyntax array ? array.Items.SelectMany(item => Leaves(item.Value)) : [value];

    private double NumberOf(ValueSyntax? value) =>
        value switch
        {
            IntegerValueSyntax whole => whole.Value,
            FloatValueSyntax real => real.Value,
            _ => throw Error($"'{name}' must be a number, with no quotes"),
        };

    private int CountOf(double number) =>
        double.IsInteger(number) && number >= 0
            ? int.CreateSaturating(number)
            : throw Error($"'{name}' must be a whole number that is not negative");

    private string Spelling(ValueSyntax? item) =>
        item switch
        {
            StringValueSyntax { Value: var text } when text?.Contains('\0') != true => text ?? "",
            IntegerValueSyntax whole => $"{whole.Value}",
            FloatValueSyntax real => real.Token!.Text!.Replace("_", "", StringComparison.Ordinal),
            BooleanValueSyntax flag => flag.Value ? "true" : "false",
            _ => throw Error($"'{name}' must list plain texts or numbers"),
        };

    private void AddAll(IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            TomlEntry entry = Descend(pair.Key!);
            if (pair.Value is InlineTableSyntax table)
            {
                entry.AddAll(table.Items.Select(item => item.KeyValue!));
            }
            else if (pair.Value is ArraySyntax list && IsOfTables(list))
            {
                foreach (InlineTableSyntax item in list.Items.Select(item => (InlineTableSyntax)item.Value!))
                {
                    entry.NextTable(item).AddAll(item.Items.Select(own => own.KeyValue!));
                }
            }
            else
            {
                entry._value = pair.Value;
            }
        }
    }

    private TomlEntry NextTable(SyntaxNode table)
    {
        _tables ??= [];
        _tables.Add(new TomlEntry(file, name, table.Span.Start.Line + 1));
        return _tables[^1];
    }

    private TomlEntry Descend(KeySyntax key)
    {
        TomlEntry entry = this;
        foreach (BareKeyOrStringValueSyntax? part in key.DotKeys.Select(dotted => dotted.Key).Prepend(key.Key))
        {
            string text = (part is BareKeySyntax bare ? bare.Key?.Text : ((StringValueSyntax?)part)?.Value) ?? "";
            entry._children.TryAdd(text, new TomlEntry(file, text, key.Span.Start.Line + 1));
            entry = entry._children[text];
        }

        return entry;
    }
}
