/* Spreads flat images that share one geometry. Each pixel is split into `split` x `split` samples, and the caller
 * gives the cell coordinates of every eighth sample; quadratics through them place the rest and give their areas. */
#include "spread.h"

#include <math.h>

typedef struct {
    int32_t width, height, split;
    int32_t first_x, first_y; /* the sample at the lattice's first node */
    int32_t columns, rows;    /* of blocks */
} pwsn_image_window;

typedef struct {
    double value[PWSN_BLOCK][3], slope[PWSN_BLOCK][3];
} basis;

static int touches(const pwsn_grid *grid, double nodes[3][3][2])
{
    for (int axis = 0; axis < 2; axis++) {
        double low = INFINITY, high = -INFINITY;
        for (int k = 0; k < 9; k++) {
            const double value = nodes[k / 3][k % 3][axis];
            if (!isfinite(value)) {
                return 0;
            }
            low = fmin(low, value);
            high = fmax(high, value);
        }
        if (high < -3 || low > grid->size + 2 || high - low > 4 * grid->size) {
            return 0;
        }
    }
    return 1;
}

static double mix(const double weights[3], const double values[3])
{
    return weights[0] * values[0] + weights[1] * values[1] + weights[2] * values[2];
}

static void place(pwsn_batch *batch, const basis *b, double nodes[3][3][2])
{
    for (int j = 0; j < PWSN_BLOCK; j++) {
        double line[2][3], rise[2][3];
        for (int k = 0; k < 6; k++) {
            const double column[3] = {nodes[0][k % 3][k / 3], nodes[1][k % 3][k / 3], nodes[2][k % 3][k / 3]};
            line[k / 3][k % 3] = mix(b->value[j], column);
            rise[k / 3][k % 3] = mix(b->slope[j], column);
        }
        for (int i = 0; i < PWSN_BLOCK; i++) {
            const int p = j * PWSN_BLOCK + i;
            batch->x[p] = (float)mix(b->value[i], line[0]);
            batch->y[p] = (float)mix(b->value[i], line[1]);
            batch->area[p] = (float)fabs(mix(b->slope[i], line[0]) * mix(b->value[i], rise[1]) -
                                         mix(b->slope[i], line[1]) * mix(b->value[i], rise[0]));
        }
    }
}

static void index_pixels(pwsn_batch *batch, const pwsn_image_window *window, int column, int row)
{
    int32_t x[PWSN_BLOCK];
    for (int i = 0; i < PWSN_BLOCK; i++) {
        x[i] = (window->first_x + column * PWSN_BLOCK + i) / window->split;
    }
    for (int j = 0; j < PWSN_BLOCK; j++) {
        const int64_t y = (window->first_y + row * PWSN_BLOCK + j) / window->split;
        for (int i = 0; i < PWSN_BLOCK; i++) {
            const int p = j * PWSN_BLOCK + i, inside = x[i] < window->width && y < window->height;
            batch->index[p] = inside ? y * window->width + x[i] : 0;
            batch->area[p] = inside ? batch->area[p] : 0;
        }
    }
}

/* A block's first pixel, if all its samples are whole pixels of the image; else -1. */
static int64_t first_pixel(const pwsn_image_window *window, int column, int row)
{
    const int64_t x = window->first_x + column * PWSN_BLOCK, y = window->first_y + row * PWSN_BLOCK;
    const int whole = window->split == 1 && x + PWSN_BLOCK <= window->width && y + PWSN_BLOCK <= window->height;
    return whole ? y * window->width + x : -1;
}

/* The three Lagrange weights at `t` of nodes at 0, 8 and 16. */
static void quadratic(double t, double weights[3])
{
    const double middle = 8, last = 16;
    weights[0] = (t - middle) * (t - last) / (middle * last);
    weights[1] = t * (t - last) / (middle * (middle - last));
    weights[2] = t * (t - middle) / (last * (last - middle));
}

/* The lattice is [2 rows + 1][2 columns + 1][x, y]; NaN where the projection has no sky. */
void pwsn_spread_image(const pwsn_grid *grid, const pwsn_layer *layers, int32_t count, const pwsn_image_window *window,
                       const double *lattice)
{
    pwsn_batch batch;
    basis b;
    pwsn_batch_start(&batch, grid);
    for (int i = 0; i < PWSN_BLOCK; i++) {
        double before[3], after[3];
        quadratic(i, b.value[i]);
        quadratic(i - 0.5, before);
        quadratic(i + 0.5, after);
        for (int k = 0; k < 3; k++) {
            b.slope[i][k] = after[k] - before[k];
        }
    }
    const int64_t pitch = 2 * window->columns + 1;
    for (int row = 0; row < window->rows; row++) {
        for (int column = 0; column < window->columns; column++) {
            double nodes[3][3][2];
            for (int k = 0; k < 9; k++) {
                const double *node = lattice + 2 * ((2 * row + k / 3) * pitch + 2 * column + k % 3);
                nodes[k / 3][k % 3][0] = node[0];
                nodes[k / 3][k % 3][1] = node[1];
            }
            if (!touches(grid, nodes)) {
                continue;
            }
            place(&batch, &b, nodes);
            pwsn_batch_expand(&batch, grid);
            const double next[2] = {2 * nodes[1][2][0] - nodes[1][1][0], 2 * nodes[1][2][1] - nodes[1][1][1]};
            batch.wants = 0;
            pwsn_batch_want_cells(&batch, grid, next);
            const int64_t first = first_pixel(window, column, row), ahead = first_pixel(window, column + 2, row);
            if (first < 0) {
                index_pixels(&batch, window, column, row);
            }
            for (int i = 0; i < count; i++) {
                if (ahead >= 0 && (column + i) % PWSN_WANTED_BLOCKS == 0) {
                    pwsn_batch_want_pixels(&batch, layers + i, ahead, window->width);
                }
                pwsn_batch_read(&batch, layers + i, first, window->width);
            }
            if (!pwsn_batch_is_empty(&batch)) {
                pwsn_batch_spread(&batch, grid);
            }
        }
    }
}
