using System.Collections.Concurrent;

namespace HpcMopso.Native;

/// <summary>
/// Handles are serial numbers that are never reused, so a stale one is recognised and never followed.
/// </summary>
internal static unsafe class Handles
{
    private const int Exclusive = -1;
    private static readonly ConcurrentDictionary<nint, Entry> s_entries = new();
    private static long s_last = 0x4D4F0000;

    public static void Publish(nint* handle, Func<object> make)
    {
        Args.Require(handle, "the pointer for the new handle");
        var number = (nint)Interlocked.Add(ref s_last, 16);
        s_entries[number] = new Entry(make());
        *handle = number;
    }

    public static void Use<T>(nint handle, bool exclusive, Action<T> body)
        where T : class
    {
        Entry entry = Acquire<T>(handle, exclusive);
        try
        {
            body((T)entry.Target);
        }
        finally
        {
            Interlocked.Add(ref entry.Users, exclusive ? 1 : -1);
        }
    }

    public static void Destroy<T>(nint handle)
        where T : class
    {
        if (handle != 0)
        {
            Entry entry = Acquire<T>(handle, exclusive: true);
            s_entries.TryRemove(handle, out _);
            (entry.Target as IDisposable)?.Dispose();
        }
    }

    private static Entry Acquire<T>(nint handle, bool exclusive)
    {
        if (!s_entries.TryGetValue(handle, out Entry? entry) || entry.Target is not T)
        {
            string fault = (handle, entry) switch
            {
                (0, _) => "is NULL",
                (_, null) => "was destroyed or never created",
                _ => "is of another type",
            };
            throw new StatusException(Status.InvalidHandle, $"the {NameOf<T>()} handle {fault}");
        }

        while (true)
        {
            int users = Volatile.Read(ref entry.Users);
            bool free = exclusive ? users == 0 : users != Exclusive;
            if (!free)
            {
                throw new StatusException(
                    Status.Busy,
                    "the handle is in use, by another thread or by the call that made this callback"
                );
            }

            if (Interlocked.CompareExchange(ref entry.Users, exclusive ? Exclusive : users + 1, users) == users)
            {
                return entry;
            }
        }
    }

    private static string NameOf<T>() =>
        typeof(T) == typeof(PointSet)
            ? "points"
            : typeof(T).Name.Replace("Handle", "", StringComparison.Ordinal).ToLowerInvariant();

    private sealed class Entry(object target)
    {
        public int Users;

        public object Target => target;
    }
}
