namespace HpcMopso.Studies.Tables;

internal static class ReferencePoint
{
    /// <summary>
    /// For each objective, a tenth of its range beyond its worst value. With no range, a tenth of that value or of 1.
    /// </summary>
    public static double[] Beyond(double[] values, bool[] maximize)
    {
        double Coordinate(bool isMaximized, int d)
        {
            (double least, double most) = FiniteRange(values, maximize.Length, d);
            double margin = least != most ? (most / 10) - (least / 10) : Math.Max(Math.Abs(most), 1) / 10;
            return Math.Clamp(isMaximized ? least - margin : most + margin, double.MinValue, double.MaxValue);
        }

        return [.. maximize.Select(Coordinate)];
    }

    /// <summary>Both are 0 if the objective has no finite value.</summary>
    private static (double Least, double Most) FiniteRange(double[] values, int objectives, int d)
    {
        double least = double.PositiveInfinity;
        double most = double.NegativeInfinity;
        for (int cell = d; cell < values.Length; cell += objectives)
        {
            if (double.IsFinite(values[cell]))
            {
                least = Math.Min(least, values[cell]);
                most = Math.Max(most, values[cell]);
            }
        }

        return least <= most ? (least, most) : (0, 0);
    }
}
