namespace HpcMopso.Problems;

/// <summary>How the entries of an array are counted and named, whether it is a variable or an output.</summary>
internal static class Shapes
{
    private const int MostDimensions = 8;

    /// <summary>Returns the number of entries.</summary>
    public static int Checked(string owner, int[] shape, int most)
    {
        Check.Range($"{owner}: the number of dimensions", shape.Length, 1, MostDimensions);
        Check.Range($"{owner}: the length of a dimension", shape.Min(), 1, most);
        double count = shape.Aggregate(1.0, (product, length) => product * length);
        Check.Range($"{owner}: the number of entries", count, 1, most);
        return (int)count;
    }

    /// <summary>Such as ply[0,1]. Entries are counted row by row.</summary>
    public static string NameOf(string array, int[] shape, int place)
    {
        int[] indices = new int[shape.Length];
        for (int dimension = shape.Length - 1; dimension >= 0; dimension--)
        {
            (place, indices[dimension]) = Math.DivRem(place, shape[dimension]);
        }

        return $"{array}[{string.Join(',', indices)}]";
    }

    public static string[] NamesOf(string array, int[] shape, int most) =>
        [.. Enumerable.Range(0, Checked($"'{array}'", shape, most)).Select(place => NameOf(array, shape, place))];

    /// <summary>The array of which a name is an entry, or null.</summary>
    public static string? ArrayOf(string name)
    {
        int bracket = name.LastIndexOf('[');
        bool isEntry =
            bracket > 0
            && name[bracket..] is ['[', >= '0' and <= '9', .., ']']
            && name[(bracket + 1)..^1].All(c => c == ',' || char.IsAsciiDigit(c));
        return isEntry ? name[..bracket] : null;
    }
}
