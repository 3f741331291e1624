namespace NanoGc.Tests.Support;

/// <summary>Finds files of the checkout that the tests were built in.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string PathOf(string relative) => Path.GetFullPath(Path.Combine(Root, relative));

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "nanoGc.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
