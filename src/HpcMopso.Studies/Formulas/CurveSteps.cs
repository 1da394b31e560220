using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Formulas;

/// <summary>A step on single values, taken at each point of some curves.</summary>
/// <param name="Inner">Its operands are the places in <paramref name="Operands"/>.</param>
/// <param name="Operands">Curves of one length, and single values that stand for every point.</param>
internal sealed record Pointwise(Step Inner, int[] Operands) : Step
{
    public override Reading Take(ReadOnlySpan<Reading> earlier, ReadOnlySpan<Reading> slots)
    {
        Reading[] operands = Curves.Gather(earlier, Operands);
        int[] lengths = [.. operands.Select(own => own.Points?.Length).OfType<int>().Distinct()];
        if (lengths.Length > 1)
        {
            throw new ArgumentException(
                $"a curve of {lengths[0]} points meets one of {lengths[1]}; bring them to the same places with interp"
            );
        }

        if (lengths is [])
        {
            return Inner.Take(operands, slots: []);
        }

        var values = new Reading[operands.Length];
        double[] points = new double[lengths[0]];
        for (int point = 0; point < points.Length; point++)
        {
            for (int k = 0; k < values.Length; k++)
            {
                values[k] = operands[k].Points is { } own ? new Reading(own[point]) : operands[k];
            }

            Reading result = Inner.Take(values, slots: []);
            if (!result.HasNumber)
            {
                return result;
            }

            points[point] = result.Number;
        }

        return Reading.Of(points);
    }
}

/// <summary>The entries of an array as one curve.</summary>
internal sealed record Packing(int[] Entries) : Step
{
    public override Reading Take(ReadOnlySpan<Reading> earlier, ReadOnlySpan<Reading> slots)
    {
        Reading[] entries = Curves.Gather(earlier, Entries);
        return Curves.FirstLacking(entries) ?? Reading.Of(Array.ConvertAll(entries, entry => entry.Number));
    }
}

/// <summary>Something of a whole curve, such as its sum or a part of it.</summary>
internal sealed record OfCurve(int Curve, Func<double[], Reading> Function) : Step
{
    public override Reading Take(ReadOnlySpan<Reading> earlier, ReadOnlySpan<Reading> slots) =>
        earlier[Curve].Points is { } points ? Function(points) : earlier[Curve] with { Number = double.NaN };
}

/// <summary>Straight lines between known points, read at one place or at those of a curve.</summary>
internal sealed record Interpolation(int Wanted, int Places, int Values) : Step
{
    /// <summary>A solver's last place may be rounded, so this share of an outermost step may lie beyond it.</summary>
    private const double Overhang = 0.01;

    public override Reading Take(ReadOnlySpan<Reading> earlier, ReadOnlySpan<Reading> slots)
    {
        Reading wanted = earlier[Wanted];
        if (Curves.FirstLacking([wanted, earlier[Places], earlier[Values]]) is { } lacking)
        {
            return lacking;
        }

        if (earlier[Places].Points is not { } places || earlier[Values].Points is not { } values)
        {
            return new Reading(double.NaN);
        }

        (places, values) = Ascending(places, values);
        double At(double place) => ValueAt(place, places, values);
        return wanted.Points is { } all ? Reading.Of(Array.ConvertAll(all, At)) : new Reading(At(wanted.Number));
    }

    private static (double[] Places, double[] Values) Ascending(double[] places, double[] values)
    {
        if (places.Length != values.Length || places.Length < 2)
        {
            throw new ArgumentException(
                $"interp needs a value for each of 2 or more places, but has {values.Length} for {places.Length}"
            );
        }

        bool falls = places[^1] < places[0];
        for (int i = 1; i < places.Length; i++)
        {
            if (!(falls ? places[i] <= places[i - 1] : places[i] >= places[i - 1]))
            {
                string turn = $"{Numbers.Format(places[i])} follows {Numbers.Format(places[i - 1])}";
                throw new ArgumentException($"the places of interp must all rise or all fall, but {turn}");
            }
        }

        return falls ? ([.. Enumerable.Reverse(places)], [.. Enumerable.Reverse(values)]) : (places, values);
    }

    /// <summary>Carrying the last value on would hide a solver that has stopped early.</summary>
    private static double ValueAt(double place, double[] places, double[] values)
    {
        if (double.IsNaN(place))
        {
            return place;
        }

        double least = places[0] - (Overhang * (places[1] - places[0]));
        double most = places[^1] + (Overhang * (places[^1] - places[^2]));
        if (place < least || place > most)
        {
            throw new ArgumentException(
                $"interp is asked for {Numbers.Format(place)}, but its places only reach from "
                    + $"{Numbers.Format(places[0])} to {Numbers.Format(places[^1])}"
            );
        }

        int found = Array.BinarySearch(places, Math.Clamp(place, places[0], places[^1]));
        if (found >= 0)
        {
            return values[found];
        }

        int above = ~found;
        double share = (place - places[above - 1]) / (places[above] - places[above - 1]);
        return double.Lerp(values[above - 1], values[above], share);
    }
}
