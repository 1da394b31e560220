using HpcMopso.Memory;
using HpcMopso.Problems;
using HpcMopso.Searches.Default;
using HpcMopso.Searches.Paper;
using HpcMopso.Searches.Surrogate;

namespace HpcMopso.Searches;

/// <summary>
/// Which search wrote a state. The revision rises with any change to the points it asks for, or to its state.
/// </summary>
internal readonly record struct SearchStamp(string Name, int Revision)
{
    public static string NameOf(Preset preset) => preset == Preset.PaperLiteral ? "paper" : EnumNames.Of(preset);

    public static SearchStamp Persist(StateCodec state, SearchStamp stamp)
    {
        string name = state.Text(stamp.Name);
        int revision = state.Value(stamp.Revision);
        return new SearchStamp(name, revision);
    }
}

/// <summary>One revision of a search, and how to make it.</summary>
internal sealed record SearchKind(SearchStamp Stamp, Func<SearchContext, ISearch> Create)
{
    /// <summary>Whether the run keeps every result in memory, and in its checkpoint, for this search to read.</summary>
    public bool KeepsHistory { get; init; }

    /// <summary>Whether the run replaces any point that it has had before, and not only discrete ones.</summary>
    public bool NeverRepeats { get; init; }

    /// <summary>
    /// Whether its random numbers depend on how many rows it is given. If not, runs with one seed and a growing table
    /// make the same random choices for each new point.
    /// </summary>
    public bool IsStirred { get; init; }
}

/// <summary>The searches that a release has.</summary>
internal sealed class SearchCatalog(params SearchKind[] kinds)
{
    public static SearchCatalog Shipped { get; } = new(PaperSearch.Kind, DefaultSearch.Kind, SurrogateSearch.Kind);

    /// <summary>With an old revision, through which its runs are replayed.</summary>
    public SearchCatalog With(SearchKind old) => new([.. kinds, old]);

    /// <summary>The revision under which a preset's runs go on.</summary>
    public SearchKind Current(Preset preset) =>
        kinds.Where(kind => kind.Stamp.Name == SearchStamp.NameOf(preset)).MaxBy(kind => kind.Stamp.Revision)!;

    /// <summary>Null if this release does not have that revision.</summary>
    public SearchKind? Find(SearchStamp stamp) => Array.Find(kinds, kind => kind.Stamp == stamp);
}
