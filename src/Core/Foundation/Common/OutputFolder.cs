namespace PwS.Foundation.Common;

/// <summary>
/// A folder whose results appear whole or not at all. They are written to a hidden folder inside it, and renamed
/// into place by <see cref="Commit"/>; disposing without that leaves earlier results as they were.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    /// <summary>EWOULDBLOCK, which .NET gives as the HResult when a file's lock is held.</summary>
    private const int Locked = 11;

    private readonly IReadOnlyList<string> _results;
    private readonly FileStream _lock;
    private readonly bool _created;

    private OutputFolder(string path, IReadOnlyList<string> results)
    {
        (Location, _results, _created) = (path, results, !Directory.Exists(path));
        Directory.CreateDirectory(path);
        _lock = new(Path.Combine(path, ".pws-lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0,
            FileOptions.DeleteOnClose);
    }

    public string Location { get; }

    /// <summary>The folder in which to write the results.</summary>
    public string Staging => Path.Combine(Location, ".pws-staging");

    /// <summary>Claims a folder, before the long work.</summary>
    /// <param name="results">
    /// The names of all the files and folders that the command can write; * and ? are wildcards. Earlier ones are
    /// refused without <paramref name="overwrite"/>, and go at the commit. The first is the last to appear.
    /// </param>
    public static OutputFolder Open(string path, bool overwrite, params IReadOnlyList<string> results)
    {
        OutputFolder? folder = null;
        try
        {
            folder = new(Path.GetFullPath(path), results);
            if (!overwrite)
            {
                folder.RefuseEarlierResults();
            }

            Delete(folder.Staging);
            Directory.CreateDirectory(folder.Staging);
            return folder;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            folder?.Dispose();
            string cause = error.HResult == Locked ? "another run is writing to it."
                : File.Exists(path) ? "it is a file." : error.Message;
            throw new InputException($"'{path}' cannot be used as the output folder: {cause}", error);
        }
        catch (InputException)
        {
            folder?.Dispose();
            throw;
        }
    }

    /// <summary>Removes a file, a link or a whole folder, if it is there.</summary>
    public static void Delete(string path)
    {
        if (Directory.Exists(path))
        {
            Directory.Delete(path, recursive: true);
        }
        else
        {
            File.Delete(path);
        }
    }

    /// <summary>Waits until a file is on the disk.</summary>
    public static void Flush(string path)
    {
        using var handle = File.OpenHandle(path, FileMode.Open, FileAccess.Write);
        RandomAccess.FlushToDisk(handle);
    }

    /// <summary>Where to write the result of a given name.</summary>
    public string Stage(string name) => Path.Combine(Staging, name);

    /// <summary>Hidden files are bookkeeping, so they alone are no reason to refuse.</summary>
    public void RefuseEarlierResults()
    {
        if (Matches(Location).FirstOrDefault(entry => !Path.GetFileName(entry).StartsWith('.')) is { } earlier)
        {
            throw new InputException($"{earlier} already exists. Choose another folder, or use --overwrite.");
        }
    }

    /// <summary>Flushes what was staged to the disk, and puts it in the place of the earlier results.</summary>
    public void Commit()
    {
        foreach (string file in Directory.EnumerateFiles(Staging, "*", SearchOption.AllDirectories))
        {
            Flush(file);
        }

        string[] staged = [.. Matches(Staging).Union(Directory.EnumerateFileSystemEntries(Staging)).Reverse()];
        foreach (string earlier in Matches(Location).Where(e => !File.Exists(Stage(Path.GetFileName(e)))).ToArray())
        {
            Delete(earlier);
        }

        foreach (string entry in staged)
        {
            string target = Path.Combine(Location, Path.GetFileName(entry));
            if (File.Exists(entry))
            {
                File.Move(entry, target, overwrite: true);
            }
            else
            {
                Directory.Move(entry, target);
            }
        }
    }

    public void Dispose()
    {
        try
        {
            using (_lock)
            {
                Delete(Staging);
            }

            if (_created && !Directory.EnumerateFileSystemEntries(Location).Any())
            {
                Directory.Delete(Location);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Tidying must not hide the failure that led here, and the next run clears what is left.
        }
    }

    private IEnumerable<string> Matches(string folder) =>
        _results.SelectMany(pattern => Directory.EnumerateFileSystemEntries(folder, pattern)).Distinct();
}
