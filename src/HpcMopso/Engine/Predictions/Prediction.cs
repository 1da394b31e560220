namespace HpcMopso;

/// <summary>What a <see cref="Predictor"/> expects of some designs.</summary>
/// <param name="Values">The likeliest values, with a row for each design and a column for each output.</param>
/// <param name="Errors">
/// Their standard errors. The truth should lie within two of them nine times in ten or more.
/// </param>
/// <param name="Doubts">For each design, how it lies outside the data; or null if it does not.</param>
/// <param name="Warnings">Sentences on those designs, and on the outputs that are not to be trusted.</param>
public sealed record Prediction(double[] Values, double[] Errors, string?[] Doubts, IReadOnlyList<string> Warnings);

/// <summary>How well one output is modelled.</summary>
/// <param name="Name">The output's.</param>
/// <param name="Rows">The number of designs that it rests on. With fewer than five there is no model.</param>
/// <param name="Skill">The share of the variation in rows left out that it predicted, from 0 to 1.</param>
/// <param name="TypicalError">Half of the rows left out were predicted to within this.</param>
/// <param name="Damped">
/// The rows that lie so far from the rest, as penalties do, that they count as just beyond.
/// </param>
public sealed record OutputFit(string Name, int Rows, double Skill, double TypicalError, int Damped)
{
    private const double LeastSkill = 0.5;

    /// <summary>How well it predicts, as a sentence.</summary>
    public string Summary =>
        Rows < Models.Emulator.LeastRows
            ? $"{Name}: only {Rows} designs have it, so it is not predicted."
            : $"{Name}: from {Rows} designs, the model explains {Math.Floor(1000 * Skill) / 10}% of the variation in "
                + $"rows left out, and is typically off by {TypicalError:g2}.";

    /// <summary>Sentences on why it is not to be trusted.</summary>
    public IEnumerable<string> Warnings()
    {
        if (Skill < LeastSkill)
        {
            yield return $"Do not rely on the predictions of {Summary}";
        }

        if (Damped > 0)
        {
            yield return $"{Name}: {Damped} designs lie so far from the rest that the model takes them as just beyond "
                + "those. It cannot predict such values.";
        }
    }
}
