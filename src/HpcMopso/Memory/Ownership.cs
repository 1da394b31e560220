namespace HpcMopso.Memory;

/// <summary>Hands a resource to an owner that may fail to come about.</summary>
internal static class Ownership
{
    /// <summary>Builds the resource's owner. If that throws, the resource is disposed of.</summary>
    public static TOwner Build<T, TOwner>(this T resource, Func<T, TOwner> build)
        where T : IDisposable
    {
        try
        {
            return build(resource);
        }
        catch
        {
            resource.Dispose();
            throw;
        }
    }
}
