using HpcMopso.Engine.Ledger;
using HpcMopso.Problems;
using HpcMopso.Searches;

namespace HpcMopso.Engine;

/// <summary>Makes a ledger's excluded and partial records into hints.</summary>
internal static class Hints
{
    /// <summary>A row that is further outside a bound than this share of the range says little of the inside.</summary>
    private const double Reach = 0.5;

    public static Hint[] Of(RunLedger ledger, Problem problem, SearchSpace space)
    {
        // A fixed variable has no axis, so a model could not tell that it had another value.
        bool KeepsFixedValues(Evaluation record) =>
            problem
                .Variables.Zip(record.X)
                .All(cell => cell.First.Lower < cell.First.Upper || cell.First.Takes(cell.Second));
        Hint HintOf(Evaluation record)
        {
            double[] unit = new double[space.Axes];
            double[] minimized = new double[record.F.Length];
            space.Place(record.X, unit);
            double violation = ledger.Scorer.Violation(record.F, record.G, record.Failure, minimized);
            return new Hint(unit, minimized, record.G, HasFailed: record.Failure != null, IsFeasible: violation == 0);
        }

        IEnumerable<Hint> hints = ledger.SideEvidence.Where(KeepsFixedValues).Select(HintOf);
        return [.. hints.Where(hint => Array.TrueForAll(hint.Unit, share => share is >= -Reach and <= 1 + Reach))];
    }
}
