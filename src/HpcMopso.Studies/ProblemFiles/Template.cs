using System.Text;
using System.Text.RegularExpressions;
using HpcMopso.Studies.Formulas;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>An input deck with {{fields}}. All else is copied byte for byte, whatever its encoding.</summary>
internal sealed partial class Template
{
    private const int Largest = 1 << 28;
    private readonly Quantities _quantities;
    private readonly Encoding _encoding;

    // There is a stretch of text before each field, and one after the last.
    private readonly List<byte[]> _stretches = [];
    private readonly List<TemplateField> _fields = [];

    /// <param name="source">The original.</param>
    /// <param name="name">Its path in a work folder.</param>
    /// <param name="samples">What its fields may use, and some values of that.</param>
    public Template(string source, string name, TaskSamples samples)
    {
        Source = source;
        Name = name;
        _quantities = samples.Quantities;
        if (new FileInfo(source).Length > Largest)
        {
            throw new InvalidDataException(
                $"{source}: a template may have {Largest >> 20} MiB; put the rest in 'files'"
            );
        }

        byte[] bytes = File.ReadAllBytes(source);
        _encoding = TextInput.Keeping(bytes);
        Split(_encoding.GetString(bytes), samples);
    }

    public string Source { get; }

    public string Name { get; }

    public IEnumerable<int> Slots => _fields.SelectMany(item => item.Slots);

    /// <summary>What its user should hear before a run.</summary>
    public IEnumerable<string> Notes => _fields.Select(item => item.Note).OfType<string>();

    /// <summary>A value that does not fit its field is an <see cref="ArgumentException"/>.</summary>
    public void Write(string folder, Numbering numbering, double[] x)
    {
        Reading[] values = _quantities.Compute(x, numbering);
        string path = Path.Join(folder, Name);
        using FileStream deck = File.Create(path);
        foreach ((int i, TemplateField item) in _fields.Index())
        {
            deck.Write(_stretches[i]);
            deck.Write(_encoding.GetBytes(item.Fill(numbering, values)));
        }

        deck.Write(_stretches[^1]);
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, File.GetUnixFileMode(Source) | UnixFileMode.UserWrite);
        }
    }

    [GeneratedRegex(@"\{\{([^{}\r\n]{0,10000})\}\}")]
    private static partial Regex Field();

    private void Split(string text, TaskSamples samples)
    {
        int end = 0;
        int line = 1;
        foreach (Match match in Field().Matches(text))
        {
            line += text.AsSpan(end..match.Index).Count('\n');
            _stretches.Add(_encoding.GetBytes(text[end..match.Index]));
            end = match.Index + match.Length;
            try
            {
                _fields.Add(new TemplateField(match.Groups[1].Value, samples));
            }
            catch (ArgumentException error)
            {
                string place = $"{Path.GetRelativePath(".", Source)}, line {line}";
                throw new InvalidDataException($"{place}: in {Quote.Of(match.Value)}, {error.Message}", error);
            }
        }

        _stretches.Add(_encoding.GetBytes(text[end..]));
    }
}
