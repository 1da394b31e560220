using System.Runtime.InteropServices;

namespace HpcMopso.Native;

/// <summary>Turns C arguments into checked values.</summary>
internal static unsafe class Args
{
    public static void Require(void* pointer, string name)
    {
        if (pointer == null)
        {
            throw new ArgumentException($"{name} is NULL");
        }
    }

    public static int Size(nuint size, string name, int most = int.MaxValue) =>
        size <= (nuint)most ? (int)size : throw new ArgumentException($"{name} is {size}, but the limit is {most}");

    public static int Index(nuint index, int count, string name) =>
        index < (nuint)count
            ? (int)index
            : throw new ArgumentException($"{name} is {index}, but there are only {count}");

    public static Span<T> Span<T>(T* items, nuint length, string name)
        where T : unmanaged
    {
        if (length > 0)
        {
            Require(items, name);
        }

        return length <= int.MaxValue
            ? new Span<T>(items, (int)length)
            : throw new ArgumentException($"the length of {name} is {length}, but the limit is {int.MaxValue}");
    }

    public static string Text(byte* text, string name)
    {
        Require(text, name);
        return Marshal.PtrToStringUTF8((nint)text)!;
    }

    public static void CopyOut<T>(ReadOnlySpan<T> source, T* target, nuint length, string name)
        where T : unmanaged
    {
        RequireRoom(source.Length, length, name);
        source.CopyTo(Span(target, length, name));
    }

    public static void RequireRoom(long values, nuint length, string name)
    {
        if (length != (nuint)values)
        {
            throw new ArgumentException(
                $"{name} must have room for exactly {values} values, but its length is {length}"
            );
        }
    }

    /// <summary>Writes an optional output.</summary>
    public static void Put<T>(T* target, T value)
        where T : unmanaged
    {
        if (target != null)
        {
            *target = value;
        }
    }

    public static void PutSizes(Problem problem, nuint* variables, nuint* objectives, nuint* constraints)
    {
        Put(variables, (nuint)problem.Variables.Count);
        Put(objectives, (nuint)problem.Objectives.Count);
        Put(constraints, (nuint)problem.Constraints.Count);
    }

    public static bool[] Senses(int* senses, nuint objectives)
    {
        int count = senses == null ? 0 : Size(objectives, "n_obj", Limits.Objectives);
        return Array.ConvertAll(new Span<int>(senses, count).ToArray(), Maximizes);
    }

    public static bool Maximizes(int sense) =>
        sense is 0 or 1
            ? sense == 1
            : throw new ArgumentException($"a sense must be HPCMOPSO_MINIMIZE or HPCMOPSO_MAXIMIZE, but is {sense}");
}
