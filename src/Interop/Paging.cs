using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace PwS.Interop;

/// <summary>Advice to the kernel on memory reserved by a <see cref="PagesHandle"/>, and on files.</summary>
internal static partial class Paging
{
    /// <summary>Asks for huge pages, or small ones, in a range that starts on a page boundary.</summary>
    [LibraryImport(Libraries.Native, EntryPoint = "pwsn_pages_advise")]
    public static partial void Advise(nint pages, nuint bytes, [MarshalAs(UnmanagedType.Bool)] bool dense);

    /// <summary>Frees whole pages, which read as zeros afterwards.</summary>
    [LibraryImport(Libraries.Native, EntryPoint = "pwsn_pages_discard")]
    public static partial void Discard(nint pages, nuint bytes);

    /// <summary>Gives memory to pages that will be written, or does nothing if the system cannot.</summary>
    [LibraryImport(Libraries.Native, EntryPoint = "pwsn_pages_provide")]
    public static partial void Provide(nint pages, nuint bytes);

    /// <summary>Whether a byte of a file is known not to be in the page cache. Asking fetches its page.</summary>
    [LibraryImport(Libraries.Native, EntryPoint = "pwsn_pages_absent")]
    [return: MarshalAs(UnmanagedType.Bool)]
    public static partial bool IsAbsent(SafeFileHandle file, long place);

    /// <summary>Reads past the page cache, and says how many bytes it got: 0 if an ordinary read must do it.</summary>
    [LibraryImport(Libraries.Native, EntryPoint = "pwsn_pages_bypass")]
    public static partial int Bypass(SafeFileHandle file, long first, Span<byte> bytes, int count);

    /// <summary>Starts reading part of a file into the page cache.</summary>
    [LibraryImport(Libraries.Native, EntryPoint = "pwsn_pages_fetch")]
    public static partial void Fetch(SafeFileHandle file, long first, long bytes);
}
