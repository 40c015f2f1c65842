/* Spreading of sky pixels on a patch's grid: the first half of a type-1 non-uniform Fourier transform.
 * Each pixel adds its flux to the 4 x 4 cells around its centre, all channels in one vector; the caller divides
 * the kernel out in Fourier space. The structures mirror src/Interop/Spreading.cs. */
#ifndef PWSN_SPREAD_H
#define PWSN_SPREAD_H

#include <stdint.h>

enum {
    PWSN_BLOCK = 16, /* pixels along the side of a batch */
    PWSN_BATCH = PWSN_BLOCK * PWSN_BLOCK,
    PWSN_BORDER = 4,     /* spare cells round the grid, so that no kernel is clipped */
    PWSN_PAGE_BITS = 15, /* log2 of the pixels in a page: see PixelBuffer */
    PWSN_WANTED_BLOCKS = 4,
    PWSN_KERNEL_TERMS = 7,
    PWSN_MAX_LANES = 64
};

enum { PWSN_SINGLE = 0, PWSN_DOUBLE = 1, PWSN_BYTE = 2, PWSN_LOGARITHMIC = 3 };

/* What a layer is. A mask's zeros are invalid pixels, and so are the flaws' other bytes. */
enum { PWSN_MASK = 0, PWSN_FLAWS = 1, PWSN_VARIANCE = 2, PWSN_SIGNAL = 3 };

typedef struct {
    float *cells;        /* cell (0, 0); `lanes` floats a cell and `stride` cells a row; 32-byte aligned */
    const float *kernel; /* [tap][term]: each tap's polynomial in the offset within a cell, less one half */
    float *variances;    /* NULL, or [size / 2][size / 2][lanes]: sums of variance times area, and of area */
    double axes[9];      /* rows: the patch's centre, east and north, in the map's frame */
    double cells_per_radian;
    int32_t size, stride, lanes;
    int32_t coverage_lane; /* receives the share of each cell that valid pixels cover */
} pwsn_grid;

typedef struct {
    const void *pixels;
    const intptr_t *moves; /* NULL, or for each page of a NESTED map the bytes from its place in `pixels` to its own */
    const float *limits;   /* of a variance, for each square of 16 cells: a noisier pixel has less weight */
    double trend[4];       /* a constant and the weights of pwsn_batch.dipole, in map units; it is subtracted */
    float scale;           /* from map units to the grid's */
    int32_t type;
    int32_t role;
    int32_t lane;
    int32_t nested; /* HEALPix only, like `order` */
    int32_t order;  /* log2 Nside */
} pwsn_layer;

/* Pixels on their way to the grid. */
typedef struct {
    _Alignas(64) float x[PWSN_BATCH], y[PWSN_BATCH]; /* cell coordinates of the centres */
    float area[PWSN_BATCH];                          /* in cells; zero once any layer finds the pixel invalid */
    float weight[PWSN_BATCH];                        /* the least that any layer's variance gives the pixel */
    float dipole[3][PWSN_BATCH]; /* x, y and x^2 + y^2 from the centre, in half sides, over the stretch */
    float values[PWSN_MAX_LANES][PWSN_BATCH], variances[PWSN_MAX_LANES][PWSN_BATCH];
    int64_t index[PWSN_BATCH];
    const char *wanted[PWSN_BATCH / 2]; /* runs of memory that later batches need */
    int32_t wants;
    int32_t square; /* which of the limits applies */
} pwsn_batch;

void pwsn_batch_start(pwsn_batch *batch, const pwsn_grid *grid);
/* Follows the setting of x and y. */
void pwsn_batch_expand(pwsn_batch *batch, const pwsn_grid *grid);
/* Reads a layer at batch->index; or, if `first` is not negative, in rows from there that start `pitch` apart. */
void pwsn_batch_read(pwsn_batch *batch, const pwsn_layer *layer, int64_t first, int64_t pitch);
/* Notes that a later batch will read those rows, or will land round a cell. The next spreading asks for them, a few
 * lines with each pixel: the maps and the grid are far larger than the cache, and a burst would only wait. A row is
 * asked for as far as PWSN_WANTED_BLOCKS blocks of floats. */
void pwsn_batch_want_pixels(pwsn_batch *batch, const pwsn_layer *layer, int64_t first, int64_t pitch);
void pwsn_batch_want_cells(pwsn_batch *batch, const pwsn_grid *grid, const double centre[2]);
int pwsn_batch_is_empty(const pwsn_batch *batch);
void pwsn_batch_spread(pwsn_batch *batch, const pwsn_grid *grid);

#endif
