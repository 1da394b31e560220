namespace HpcMopso.Tests;

public class SettingsTests
{
    [Fact]
    public void The_table_has_one_row_for_each_property_and_each_row_sets_its_own()
    {
        var properties = typeof(Settings).GetProperties().Where(property => property.CanWrite).ToList();

        // The number of workers only serves to choose a swarm size, and is not stored.
        Assert.Equal(
            properties.Select(property => property.Name).Except([nameof(Settings.Workers)]).Order(),
            Settings.Table.Select(row => row.Property).Order()
        );
        foreach (Setting row in Settings.Table)
        {
            string text = row.Type switch
            {
                SettingType.Name => row.Choices[^1],
                SettingType.Flag => "true",
                SettingType.Whole => "7",
                _ => "0.3",
            };
            Settings changed = new Settings().With(row.Key, text);
            Assert.Equal(text, row.Read(changed));
            Assert.Equal(
                row.Property,
                Assert.Single(properties, p => !Equals(p.GetValue(changed), p.GetValue(new Settings()))).Name
            );
        }
    }

    [Theory]
    [InlineData("evals", "2.5", "whole number")]
    [InlineData("evals", "1e30", "limit")]
    [InlineData("swarm_size", "0", "at least 1")]
    [InlineData("inertia", "NaN", "between")]
    [InlineData("guide", "best", "prob, random")]
    [InlineData("colour", "red", "no setting")]
    public void Bad_text_is_refused(string key, string text, string words) =>
        Assert.Contains(words, Assert.Throws<ArgumentException>(() => new Settings().With(key, text)).Message);
}
