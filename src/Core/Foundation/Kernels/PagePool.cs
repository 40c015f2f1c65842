using PwS.Interop;

namespace PwS.Foundation.Kernels;

/// <summary>
/// Memory that pages of a map borrow in turn, in place of their own, since to clear or remap the system's pages costs
/// more than to read into them. One thread lends at a time.
/// </summary>
/// <remarks>Huge pages are not asked for: a virtual machine may take eight times as long over fresh ones.</remarks>
/// <param name="home">The address of the map's own first page.</param>
internal sealed class PagePool(nint home, int pages, int pageBytes) : IDisposable
{
    private readonly PagesHandle _memory = new((long)pages * pageBytes, dense: false);
    private readonly Pinned<nint> _moves = new(pages);
    private readonly Stack<nint> _free = new();
    private int _used;

    /// <summary>The address of a table, [page]: the bytes from its own place to where it lies.</summary>
    public nint Moves => _moves.AddressOf(0);

    /// <summary>Whether every page is at home.</summary>
    public bool IsIdle => _used == 0;

    /// <summary>The page then holds anything.</summary>
    public void Lend(int page)
    {
        if (_moves.Span[page] == 0)
        {
            _moves.Span[page] = (_free.Count > 0 ? _free.Pop() : Fresh()) - HomeOf(page);
        }
    }

    /// <summary>Sends a page home, if it is not there. With the last, the system has the memory back.</summary>
    public void TakeBack(int page)
    {
        if (_moves.Span[page] is not 0 and var move)
        {
            _moves.Span[page] = 0;
            _free.Push(HomeOf(page) + move);
            if (_free.Count == _used)
            {
                Paging.Discard(_memory.Address, (nuint)pages * (nuint)pageBytes);
                _free.Clear();
                _used = 0;
            }
        }
    }

    public void Dispose()
    {
        _moves.Dispose();
        _memory.Dispose();
    }

    private nint Fresh()
    {
        nint place = _memory.Address + ((nint)_used++ * pageBytes);
        Paging.Provide(place, (nuint)pageBytes);
        return place;
    }

    private nint HomeOf(int page) => home + ((nint)page * pageBytes);
}
