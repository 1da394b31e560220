namespace HpcMopso.Problems;

/// <summary>Argument checks whose messages name the value and the range, the same in every locale.</summary>
internal static class Check
{
    public static ArgumentException Error(FormattableString message) => new(FormattableString.Invariant(message));

    public static void Range(string name, double value, double least, double most)
    {
        if (!(value >= least && value <= most))
        {
            throw Error($"{name} must be between {least} and {most}, but is {value}");
        }
    }

    public static void Whole<T>(string name, T value, T least, T most)
        where T : System.Numerics.IBinaryInteger<T>
    {
        if (value < least)
        {
            throw Error($"{name} must be at least {least}, but is {value}");
        }

        if (value > most)
        {
            throw Error($"{name} is {value}, but the limit is {most}");
        }
    }

    public static void Positive(string name, long? value)
    {
        if (value < 1)
        {
            throw Error($"{name} must be at least 1, but is {value}");
        }
    }

    public static void Length(string name, long actual, long rows, int columns)
    {
        if (actual != rows * columns)
        {
            throw Error($"{name} must hold {rows} x {columns} = {rows * columns} values, but holds {actual}");
        }
    }

    public static string Name(string name, string kind) =>
        string.IsNullOrWhiteSpace(name) ? throw Error($"every {kind} needs a name") : name;
}
