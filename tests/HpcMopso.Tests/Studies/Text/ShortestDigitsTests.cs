using System.Globalization;
using System.Text;
using HpcMopso.Studies.Text;

namespace HpcMopso.Tests;

/// <summary>The fast spelling of numbers, against the runtime's.</summary>
public class ShortestDigitsTests
{
    [Fact]
    public void Random_numbers_of_every_size_and_length_are_spelt_as_the_runtime_does()
    {
        var random = new Random(1);
        for (int i = 0; i < 300_000; i++)
        {
            double value = Math.Pow(10, (19 * random.NextDouble()) - 4);
            AssertSpelt(value);
            AssertSpelt(
                -double.Parse(value.ToString($"E{i % 16}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            );

            // Few bits put the value, or an end of its interval, exactly on a decimal or halfway between two.
            AssertSpelt(
                BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(value) & (-1L << random.Next(53)))
            );
        }
    }

    [Fact]
    public void So_are_the_powers_of_two_and_ten_and_their_neighbours()
    {
        IEnumerable<double> twos = Enumerable.Range(-14, 65).Select(n => Math.ScaleB(1, n));
        IEnumerable<double> tens = Enumerable
            .Range(-4, 20)
            .Select(n => double.Parse($"1e{n}", CultureInfo.InvariantCulture));
        foreach (double power in twos.Concat(tens))
        {
            Array.ForEach([Math.BitDecrement(power), power, Math.BitIncrement(power)], AssertSpelt);
        }
    }

    private static void AssertSpelt(double value)
    {
        string expected = value.ToString("R", CultureInfo.InvariantCulture);
        Assert.Equal(Math.Abs(value) is >= 1e-4 and < 1e15, ShortestDigits.Takes(value));
        if (ShortestDigits.Takes(value))
        {
            byte[] text = new byte[ShortestDigits.Room];
            Assert.Equal(expected, Encoding.ASCII.GetString(text, 0, ShortestDigits.Write(value, text)));
        }
    }
}
