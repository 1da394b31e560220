namespace HpcMopso.Studies.Paper;

/// <summary>
/// Tables 2 to 4 of Alvarez-Benitez, Everson and Fieldsend (2005), as printed: best, worst, mean, median and standard
/// deviation.
/// </summary>
internal static class PublishedFigures
{
    public static (double[]? Gd, double[]? Volume) Of(Series series) =>
        (series.Table, series.Problem, series.Label) switch
        {
            (Experiments.Guides, "dtlz1", "MT") => (
                [0.0002, 0.7481, 0.1016, 0.0303, 0.2068],
                [0.9992, 0.9270, 0.9824, 0.9947, 0.0231]
            ),
            (Experiments.Guides, "dtlz1", "ROUNDS") => (
                [0.0048, 0.1761, 0.0696, 0.0656, 0.0572],
                [0.9823, 0, 0.5201, 0.4952, 0.3413]
            ),
            (Experiments.Guides, "dtlz1", "RANDOM") => (
                [3.77e-5, 0.031, 3.10e-3, 3.23e-4, 7.30e-3],
                [0.9997, 0.9744, 0.9965, 0.9979, 0.0057]
            ),
            (Experiments.Guides, "dtlz1", "PROB") => (
                [3.15e-5, 0.0349, 5.55e-3, 1.41e-4, 0.0114],
                [0.9997, 0.9796, 0.9974, 0.9992, 0.0047]
            ),
            (Experiments.Guides, "dtlz3", "MT") => (
                [0.003, 0.2195, 0.0413, 0.0134, 0.0627],
                [0.9921, 0, 0.8743, 0.9635, 0.2290]
            ),
            (Experiments.Guides, "dtlz3", "ROUNDS") => (
                [0.001, 1.0244, 0.2044, 0.1343, 0.2451],
                [0.9972, 0, 0.1602, 0, 0.316]
            ),
            (Experiments.Guides, "dtlz3", "RANDOM") => (
                [4.81e-5, 0.1446, 0.0217, 1.44e-3, 0.0429],
                [0.9979, 0.7798, 0.9352, 0.9486, 0.0674]
            ),
            (Experiments.Guides, "dtlz3", "PROB") => (
                [5.77e-5, 0.2621, 0.0305, 1.52e-3, 0.0687],
                [0.9981, 0.704, 0.945, 0.9946, 0.086]
            ),
            (Experiments.Rescaling, _, "PROB") => ([5.79e-4, 1.10e-3, 7.18e-4, 6.64e-4, 1.44e-4], null),
            (Experiments.Rescaling, _, "PROB rescaled") => ([5.87e-4, 9.95e-4, 7.06e-4, 6.84e-4, 1.03e-4], null),
            (Experiments.Rescaling, _, "MT") => ([5.2e-3, 0.0189, 0.0113, 0.0111, 3.8e-3], null),
            (Experiments.Rescaling, _, "MT rescaled") => ([6.4e-3, 0.0174, 0.0120, 0.0119, 3.1e-3], null),
            (Experiments.Boundaries, "dtlz1", "SHR") => (
                [3.77e-5, 0.0349, 5.55e-3, 1.41e-4, 0.011426],
                [0.9997, 0.9796, 0.9974, 0.9992, 0.0047]
            ),
            (Experiments.Boundaries, "dtlz1", "RES") => (
                [1.3588, 11.8362, 8.2132, 8.6158, 2.3872],
                [0.1289, 0, 0.0084, 0, 0.0297]
            ),
            (Experiments.Boundaries, "dtlz1", "EXP") => (
                [6.36e-5, 0.1996, 0.0336, 0.0178, 0.05],
                [0.9996, 0.6958, 0.9645, 0.992, 0.0699]
            ),
            (Experiments.Boundaries, "dtlz1", "TRC") => (
                [7e-3, 0.4706, 0.1747, 0.2064, 0.147],
                [0.9957, 0, 0.6983, 0.8221, 0.3035]
            ),
            (Experiments.Boundaries, "dtlz3", "SHR") => (
                [5.77e-5, 0.2621, 0.0305, 1.52e-3, 0.068707],
                [0.9981, 0.704, 0.945, 0.9946, 0.086]
            ),
            (Experiments.Boundaries, "dtlz3", "RES") => ([21.75, 41.08, 31.74, 32.29, 4.25], [0, 0, 0, 0, 0]),
            (Experiments.Boundaries, "dtlz3", "EXP") => (
                [2.03e-4, 1.5826, 0.1539, 0.0381, 0.3501],
                [0.9965, 0, 0.8145, 0.9367, 0.2892]
            ),
            (Experiments.Boundaries, "dtlz3", "TRC") => (
                [0.0295, 4.09, 1.61, 1.54, 1.21],
                [0.9964, 0, 0.2189, 0.0955, 0.2945]
            ),
            _ => (null, null),
        };
}
