using System.Text.Json.Nodes;
using HpcMopso.Engine.Predictions;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Reports;

/// <summary>
/// What a page learns from one model of a run: what drives each objective, and what a change would do.
/// </summary>
internal sealed class ModelFindings
{
    private const int MostDrivers = 8;
    private const int MostSets = 3;

    /// <summary>Smaller shares would be shown as 0%.</summary>
    private const double LeastShare = 0.005;

    private readonly Problem _problem;
    private readonly Predictor? _model;
    private readonly Influence[] _influences;

    public ModelFindings(StoredRun stored, Evaluation[] evaluations)
    {
        _problem = stored.Result.Problem;
        Effort effort =
            stored.History == null ? Effort.Least with { MostOutputs = _problem.Objectives.Count } : Effort.Quick;
        _model = Influence.ModelOf(_problem, evaluations, stored.Result.Settings.Noisy, effort);
        _influences = Influence.Of(_problem, evaluations, _model);
    }

    /// <summary>For each objective, the variables that matter most.</summary>
    public JsonArray Drivers() => Json.Array(_influences.Zip(_problem.Objectives, Describe));

    /// <summary>Null if there is no model.</summary>
    /// <param name="designs">By row of the page, those that matter most first.</param>
    public JsonObject? WhatIf(IReadOnlyList<(int Row, double[] X)> designs)
    {
        double[] weights = [.. _problem.Variables.Select((_, k) => _influences.Sum(influence => influence.Shares[k]))];
        return _model == null ? null : new Slices(_model, weights).ToJson(designs);
    }

    private JsonNode Describe(Influence influence, Objective objective)
    {
        (string Name, double Share)[] drivers =
        [
            .. _problem
                .Variables.Zip(influence.Shares)
                .GroupBy(pair => pair.First.PermutationName ?? pair.First.Name, pair => pair.Second)
                .Select(variable => (Name: variable.Key, Share: variable.Sum()))
                .OrderByDescending(driver => driver.Share),
        ];
        (string Name, double Share)[] rest = [.. drivers.Skip(MostDrivers).Where(driver => driver.Share >= LeastShare)];
        JsonNode NamesOf(int[] columns) => Json.Array(columns.Select(column => _problem.Variables[column].Name));
        return new JsonObject
        {
            ["objective"] = objective.Name,
            ["names"] = Json.Array(drivers.Take(MostDrivers).Select(driver => driver.Name)),
            ["shares"] = Json.Array(drivers.Take(MostDrivers).Select(driver => driver.Share)),
            ["more"] = rest.Length,
            ["moreShare"] = rest.Sum(driver => driver.Share),
            ["skill"] = Json.Number(influence.Skill),
            ["points"] = influence.Points,
            ["modelled"] = influence.IsModelled,
            ["damped"] = influence.Damped,
            ["entangled"] = Json.Array(influence.Entangled.Take(MostSets).Select(NamesOf)),
        };
    }
}
