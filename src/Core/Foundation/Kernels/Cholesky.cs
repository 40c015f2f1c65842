namespace PwS.Foundation.Kernels;

/// <summary>
/// Small symmetric systems in place, for the inner loops that may not allocate. Matrices are [row][column].
/// </summary>
internal static class Cholesky
{
    /// <summary>
    /// Replaces a matrix's lower triangle by L, where the matrix is L Lᵀ. False if it is not positive.
    /// </summary>
    public static bool Factor(Span<double> matrix, int n)
    {
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double sum = matrix[(i * n) + j];
                for (int k = 0; k < j; k++)
                {
                    sum -= matrix[(i * n) + k] * matrix[(j * n) + k];
                }

                if (i == j && !(sum > 0 && double.IsFinite(sum)))
                {
                    return false;
                }

                matrix[(i * n) + j] = i == j ? Math.Sqrt(sum) : sum / matrix[(j * n) + j];
            }
        }

        return true;
    }

    /// <summary>vector ← L⁻¹ vector.</summary>
    public static void Solve(ReadOnlySpan<double> factor, Span<double> vector)
    {
        for (int i = 0, n = vector.Length; i < n; i++)
        {
            double sum = vector[i];
            for (int k = 0; k < i; k++)
            {
                sum -= factor[(i * n) + k] * vector[k];
            }

            // The reciprocal does not wait for the sum.
            vector[i] = sum * (1 / factor[(i * n) + i]);
        }
    }

    /// <summary>vector ← L⁻ᵀ vector.</summary>
    public static void SolveTransposed(ReadOnlySpan<double> factor, Span<double> vector)
    {
        for (int n = vector.Length, i = n - 1; i >= 0; i--)
        {
            double sum = vector[i];
            for (int k = i + 1; k < n; k++)
            {
                sum -= factor[(k * n) + i] * vector[k];
            }

            vector[i] = sum * (1 / factor[(i * n) + i]);
        }
    }

    /// <summary>
    /// vector ← matrix⁻¹ vector, from the lower triangle, which is spoilt. False if it is not positive.
    /// </summary>
    public static bool TrySolve(Span<double> matrix, Span<double> vector)
    {
        if (vector.Length == 2)
        {
            // The commonest size needs no root.
            double determinant = (matrix[0] * matrix[3]) - (matrix[2] * matrix[2]), per = 1 / determinant;
            (vector[0], vector[1]) = (
                ((matrix[3] * vector[0]) - (matrix[2] * vector[1])) * per,
                ((matrix[0] * vector[1]) - (matrix[2] * vector[0])) * per);
            return matrix[0] > 0 && determinant > 0;
        }

        bool positive = Factor(matrix, vector.Length);
        Solve(matrix, vector);
        SolveTransposed(matrix, vector);
        return positive;
    }

    /// <summary>One diagonal element of the inverse of L Lᵀ.</summary>
    /// <param name="space">As long as a row.</param>
    public static double InverseDiagonal(ReadOnlySpan<double> factor, int index, Span<double> space)
    {
        double square = 0;
        for (int i = index, n = space.Length; i < n; i++)
        {
            double sum = i == index ? 1 : 0;
            for (int k = index; k < i; k++)
            {
                sum -= factor[(i * n) + k] * space[k];
            }

            space[i] = sum * (1 / factor[(i * n) + i]);
            square += space[i] * space[i];
        }

        return square;
    }

    /// <summary>Fills in one column of the inverse of L Lᵀ.</summary>
    public static void InverseColumn(ReadOnlySpan<double> factor, int index, Span<double> column)
    {
        column.Clear();
        column[index] = 1;
        Solve(factor, column);
        SolveTransposed(factor, column);
    }
}
