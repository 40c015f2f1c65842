using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace PwS.Foundation.Kernels;

/// <summary>
/// Memory that will be needed next, which a busy loop asks for a few lines at each step. Asking for it all at once
/// would only wait. The default asks for nothing.
/// </summary>
/// <param name="first">Where the first step's lines start.</param>
/// <param name="floats">How many each step asks for.</param>
/// <param name="stride">The floats from one step's to the next's.</param>
/// <param name="steps">Any after these ask for nothing.</param>
internal unsafe struct Lookahead(float* first, int floats, nint stride, int steps)
{
    private const int Line = Prefetch.Line;

    /// <summary>Some consecutive floats, shared among a number of steps.</summary>
    public static Lookahead Over(float* first, int floats, int steps)
    {
        int each = Math.Max((floats + (steps * Line) - 1) / (steps * Line), 1) * Line;
        return new(first, each, each, (floats + each - 1) / each);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Step()
    {
        if (Sse.IsSupported && steps > 0)
        {
            for (float* line = first, end = first + floats; line < end; line += Line)
            {
                Sse.Prefetch1(line);
            }

            first += stride;
            steps--;
        }
    }
}
