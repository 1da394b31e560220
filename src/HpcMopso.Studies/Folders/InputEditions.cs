using System.IO.Hashing;
using System.Text;
using System.Text.Json.Nodes;
using HpcMopso.Storage;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Folders;

/// <summary>A solver's inputs as they were at some time.</summary>
/// <param name="Digests">One for each file, and for the commands and the cases.</param>
internal sealed record InputEdition(SortedDictionary<string, string> Digests)
{
    /// <summary>It starts with a letter, so that no spreadsheet takes it for a number.</summary>
    public string Id { get; } = $"v{XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(string.Concat(Digests))):x8}";

    public IEnumerable<string> ChangesSince(InputEdition earlier) =>
        Digests
            .Keys.Union(earlier.Digests.Keys)
            .Where(name => Digests.GetValueOrDefault(name) != earlier.Digests.GetValueOrDefault(name));
}

/// <summary>
/// inputs.json: the editions that a run's results come from. A result of any but the first carries its id as an extra.
/// </summary>
/// <param name="All">Empty for a run that has no such file.</param>
/// <param name="Latest">The id of the one that the last session used.</param>
internal sealed record InputEditions(List<InputEdition> All, string? Latest)
{
    public const string Mark = "solver_inputs";
    private const int Format = 1;

    public bool AreMixed => All.Count > 1;

    /// <summary>A file that is damaged counts as none: the run does not depend on it.</summary>
    public static InputEditions Read(RunFiles files)
    {
        try
        {
            return File.Exists(files.Inputs) ? Json.Read(files.Inputs, Format, Parse) : new([], Latest: null);
        }
        catch (InvalidDataException error) when (error.InnerException != null)
        {
            return new([], Latest: null);
        }
    }

    /// <summary>Null for the first edition.</summary>
    public Extra? MarkOf(InputEdition edition) =>
        All is [var first, ..] && first.Id != edition.Id ? new Extra(Mark, edition.Id) : null;

    /// <summary>A record of this run, with its mark even if it is of the first edition.</summary>
    public Evaluation Marked(Evaluation record) =>
        AreMixed && record.Origin is not (Origin.Given or Origin.Earlier)
            ? record with
            {
                Extras = Marked(record.Extras),
            }
            : record;

    public IReadOnlyList<Extra> Marked(IReadOnlyList<Extra> extras) =>
        extras.Any(extra => extra.Name == Mark) ? extras : [.. extras, new Extra(Mark, All[0].Id)];

    public void Write(RunFiles files)
    {
        JsonObject Entry(InputEdition edition) =>
            new()
            {
                ["id"] = edition.Id,
                ["digests"] = new JsonObject(
                    edition.Digests.Select(own => KeyValuePair.Create(own.Key, (JsonNode?)own.Value))
                ),
            };
        var json = new JsonObject
        {
            ["format"] = Format,
            ["latest"] = Latest,
            ["editions"] = Json.Array(All.Select(Entry)),
        };
        DurableFile.Replace(files.Inputs, stream => Json.Write(stream, json));
    }

    private static InputEditions Parse(JsonObject json)
    {
        InputEdition Edition(JsonNode? entry) =>
            new(
                new(
                    Json.Need(entry, "digests").AsObject().ToDictionary(own => own.Key, own => $"{own.Value}"),
                    StringComparer.Ordinal
                )
            );
        return new([.. Json.Need(json, "editions").AsArray().Select(Edition)], Json.Text(json, "latest"));
    }
}
