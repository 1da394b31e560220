using HpcMopso.Simd;

namespace HpcMopso.Models;

/// <summary>A smooth function to minimise.</summary>
internal interface ISmooth
{
    /// <summary>+∞ where it is not defined.</summary>
    double Value(ReadOnlySpan<double> x);

    /// <summary>At the point of the last value.</summary>
    void Gradient(ReadOnlySpan<double> x, Span<double> gradient);
}

/// <summary>A few steps of L-BFGS (Nocedal, 1980), each halved until it lowers the value.</summary>
internal static class Descent
{
    private const double LongestStep = 2;
    private const double EnoughGain = 0.02;
    private const int MostHalvings = 5;

    public static void Improve(ISmooth function, double[] x, int steps)
    {
        double value = function.Value(x);
        if (!double.IsFinite(value))
        {
            return;
        }

        List<(double[] Step, double[] Change)> past = [];
        double[] gradient = new double[x.Length];
        function.Gradient(x, gradient);
        for (int taken = 0; taken < steps; taken++)
        {
            double[] step = Direction(gradient, past);
            double before = value;
            if (
                !TryStep(function, x, step, ref value)
                || (before - value < EnoughGain && taken > 1)
                || taken == steps - 1
            )
            {
                return;
            }

            double[] change = Array.ConvertAll(gradient, slope => -slope);
            function.Gradient(x, gradient);
            Dense.AddScaled(change, 1, gradient);
            if (Dense.Dot(step, change) > 1e-10)
            {
                past.Add((step, change));
            }
        }
    }

    /// <summary>On success x has moved, and the step is the one that was taken.</summary>
    private static bool TryStep(ISmooth function, double[] x, double[] step, ref double value)
    {
        Dense.Scale(step, Math.Min(1, LongestStep / step.Max(Math.Abs)));
        for (int halvings = 0; halvings <= MostHalvings; halvings++, Dense.Scale(step, 0.5))
        {
            double[] trial = [.. x];
            Dense.AddScaled(trial, 1, step);
            double found = function.Value(trial);
            if (found < value)
            {
                trial.CopyTo(x, 0);
                value = found;
                return true;
            }
        }

        return false;
    }

    /// <summary>The two-loop recursion.</summary>
    private static double[] Direction(double[] gradient, List<(double[] Step, double[] Change)> past)
    {
        double[] direction = Array.ConvertAll(gradient, slope => -slope);
        double[] shares = new double[past.Count];
        for (int i = past.Count - 1; i >= 0; i--)
        {
            shares[i] = Dense.Dot(past[i].Step, direction) / Dense.Dot(past[i].Step, past[i].Change);
            Dense.AddScaled(direction, -shares[i], past[i].Change);
        }

        double cautious = 0.5 / Math.Max(1, Math.Sqrt(Dense.Dot(gradient, gradient)));
        Dense.Scale(
            direction,
            past is [.., var (step, change)] ? Dense.Dot(step, change) / Dense.Dot(change, change) : cautious
        );
        for (int i = 0; i < past.Count; i++)
        {
            double back = Dense.Dot(past[i].Change, direction) / Dense.Dot(past[i].Step, past[i].Change);
            Dense.AddScaled(direction, shares[i] - back, past[i].Step);
        }

        return direction;
    }
}
