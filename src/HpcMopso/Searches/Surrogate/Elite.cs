namespace HpcMopso.Searches.Surrogate;

/// <summary>The points of the highest merit so far, the best first. Of equals the earlier comes first.</summary>
internal sealed class Elite(int axes)
{
    private const int Size = 16;
    private readonly List<double> _merits = [];

    /// <summary>The arrays of those that drop out are used again.</summary>
    public List<double[]> Points { get; } = [];

    /// <summary>The merit that a point must pass to get in.</summary>
    public double Bar => Points.Count == Size ? _merits[^1] : double.NegativeInfinity;

    public void Offer(ReadOnlySpan<double> unit, double merit)
    {
        int place = Points.Count;
        while (place > 0 && merit.CompareTo(_merits[place - 1]) > 0)
        {
            place--;
        }

        if (place == Size)
        {
            return;
        }

        double[] point = Points.Count == Size ? DropLast() : new double[axes];
        unit.CopyTo(point);
        Points.Insert(place, point);
        _merits.Insert(place, merit);
    }

    private double[] DropLast()
    {
        double[] last = Points[^1];
        Points.RemoveAt(Size - 1);
        _merits.RemoveAt(Size - 1);
        return last;
    }
}
