namespace HpcMopso.Tests;

/// <summary>Files of the checkout that the tests were built in.</summary>
internal static class Repo
{
    public static string Root { get; } = FindRoot();

    public static string Fixture(string name) => Path.Join(Root, "tests", "fixtures", name);

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Join(folder.FullName, "HpcMopso.sln")))
        {
            folder = folder.Parent ?? throw new FileNotFoundException("the tests are not in a checkout");
        }

        return folder.FullName;
    }
}
