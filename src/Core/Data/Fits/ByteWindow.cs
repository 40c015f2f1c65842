using System.Buffers;
using System.IO.Compression;
using PwS.Foundation.Common;
using PwS.Interop;

namespace PwS.Data.Fits;

/// <summary>
/// A movable view of a file's bytes, for one thread. A gzipped file is inflated on the way and never held, so there
/// the view can only move forward.
/// </summary>
internal sealed class ByteWindow : IDisposable
{
    private const int SkipBytes = 1 << 18;

    /// <summary>Past the cache nothing is read ahead, so shorter reads would spend their time waiting.</summary>
    private const int LeastBypassed = 1 << 15;

    private readonly string _path;
    private readonly FileStream _file;
    private readonly GZipStream? _inflater;
    private byte[] _buffer = ArrayPool<byte>.Shared.Rent(SkipBytes);
    private long _start;
    private int _length;

    public ByteWindow(string path, bool gzipped)
    {
        (_path, _file) = (path, InputFile.Open(path));
        _inflater = gzipped ? new(_file, CompressionMode.Decompress) : null;
    }

    /// <summary>Whether the page cache is passed by, where the file system allows it.</summary>
    public bool BypassesCache { get; set; }

    /// <summary>Exactly these bytes, valid until the next call.</summary>
    public ReadOnlySpan<byte> Read(long start, int count) =>
        ReadUpTo(start, count) is var bytes && bytes.Length == count
            ? bytes
            : throw new InputException($"{_path}: is truncated: it ends before the data that its header describes.");

    /// <summary>These bytes, or fewer where the file ends.</summary>
    public ReadOnlySpan<byte> ReadUpTo(long start, int count)
    {
        if (start >= _start && start + count <= _start + _length)
        {
            return _buffer.AsSpan((int)(start - _start), count);
        }

        try
        {
            if (!MoveTo(start, count))
            {
                return [];
            }

            for (int read = 1; _length < count && read > 0; _length += read)
            {
                var free = _buffer.AsSpan(_length, count - _length);
                read = _inflater?.Read(free) ?? ReadAt(_start + _length, free);
            }

            return _buffer.AsSpan(0, _length);
        }
        catch (InvalidDataException error)
        {
            throw new InputException($"{_path}: is damaged: its gzip stream cannot be inflated.", error);
        }
        catch (IOException error)
        {
            throw new InputException($"{_path}: cannot be read: {error.Message}", error);
        }
    }

    /// <summary>Reads a gzipped file to its end, where its checksum is tested.</summary>
    public void Verify()
    {
        if (_inflater is not null)
        {
            ReadUpTo(long.MaxValue / 2, 1);
        }
    }

    public void Dispose()
    {
        _inflater?.Dispose();
        _file.Dispose();
        ArrayPool<byte>.Shared.Return(_buffer);
        _buffer = [];
    }

    private int ReadAt(long place, Span<byte> bytes) =>
        BypassesCache && bytes.Length >= LeastBypassed
            && Paging.Bypass(_file.SafeFileHandle, place, bytes, bytes.Length) is > 0 and var read
            ? read
            : RandomAccess.Read(_file.SafeFileHandle, bytes, place);

    /// <summary>Puts the buffer's start at a place, keeping what it holds from there on. False past the end.</summary>
    private bool MoveTo(long start, int capacity)
    {
        while (_inflater is not null && _start + _length < start)
        {
            _start += _length;
            _length = _inflater.Read(_buffer, 0, (int)Math.Min(_buffer.Length, start - _start));
            if (_length == 0)
            {
                return false;
            }
        }

        ArgumentOutOfRangeException.ThrowIfLessThan(start, _inflater is null ? 0 : _start);
        var old = _buffer;
        Span<byte> kept = start >= _start && start < _start + _length ? old.AsSpan((int)(start - _start).._length) : [];
        _buffer = capacity > old.Length ? ArrayPool<byte>.Shared.Rent(capacity) : old;
        kept.CopyTo(_buffer);
        (_start, _length) = (start, kept.Length);
        if (old != _buffer)
        {
            ArrayPool<byte>.Shared.Return(old);
        }

        return true;
    }
}
