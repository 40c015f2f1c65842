/* Spreads HEALPix maps of one frame, a NESTED block of 16 x 16 pixels at a time. HEALPix C gives the exact centres
 * of 29 pixels in a square of one block or many; 25 of them interpolate the rest, if the other four agree. */
#include "spread.h"

#include <chealpix.h>
#include <math.h>

/* Of the pixels along a block's side, and along the widest square's. */
enum { BLOCK_ORDER = 4, SQUARE_ORDER = 7, TERMS = 5 };

typedef float sixteen __attribute__((vector_size(64), may_alias));

static const double PI = 3.14159265358979323846;
static const double TOLERANCE_CELLS = 5e-4;

/* The cell coordinates of a square of pixels, as polynomials in their `offset` along its rows and down. */
typedef struct {
    double terms[2][TERMS][TERMS]; /* [axis][power down][power along] */
    int32_t side; /* 0 if they do not follow the pixels: near a pole, or across the edge of a polar cap */
} surface;

typedef struct {
    int face;
    int32_t x, y; /* of the first pixel, within the face */
    int64_t first;
    surface places; /* of a square that holds it */
} block;

typedef struct {
    const pwsn_grid *grid;
    const pwsn_layer *layers;
    int count, order;
    _Alignas(64) int32_t column[PWSN_BATCH], row[PWSN_BATCH]; /* of each NESTED pixel within its block */
    pwsn_batch batch;
    block waiting; /* its pixels are on their way from memory; none if `first` is negative */
} walk;

/* The cell coordinates of a pixel's centre. Returns the cosine of its angle from the patch's centre. */
static double locate(const pwsn_grid *grid, int order, int64_t pixel, double cell[2])
{
    double v[3], local[3];
    pix2vec_nest64((int64_t)1 << order, pixel, v);
    for (int i = 0; i < 3; i++) {
        local[i] = grid->axes[3 * i] * v[0] + grid->axes[3 * i + 1] * v[1] + grid->axes[3 * i + 2] * v[2];
    }
    const double scale = 2 * grid->cells_per_radian / fmax(1 + local[0], 1e-6);
    cell[0] = grid->size / 2 + scale * local[1];
    cell[1] = grid->size / 2 + scale * local[2];
    return local[0];
}

/* From -1 to 1 across a square. */
static inline double offset(const surface *s, double pixel)
{
    return 2 * pixel / s->side - 1;
}

static void interpolate(const surface *s, double x, double y, double cell[2])
{
    const double u = offset(s, x), v = offset(s, y);
    for (int axis = 0; axis < 2; axis++) {
        cell[axis] = 0;
        for (int j = TERMS - 1; j >= 0; j--) {
            const double *c = s->terms[axis][j];
            cell[axis] = cell[axis] * v + c[0] + u * (c[1] + u * (c[2] + u * (c[3] + u * c[4])));
        }
    }
}

/* Turns values at some nodes, `step` apart in memory, into their polynomial's terms, through Newton's form. */
static void to_powers(const double nodes[TERMS], double *values, int step)
{
    for (int k = 1; k < TERMS; k++) {
        for (int i = TERMS - 1; i >= k; i--) {
            values[i * step] = (values[i * step] - values[(i - 1) * step]) / (nodes[i] - nodes[i - k]);
        }
    }
    for (int k = TERMS - 2; k >= 0; k--) {
        for (int i = k; i < TERMS - 1; i++) {
            values[i * step] -= nodes[k] * values[(i + 1) * step];
        }
    }
}

/* The NESTED offset of a column. That of a row is twice as much. */
static int64_t nested_offset(int32_t column)
{
    int64_t offset = 0;
    for (int bit = 0; column >> bit; bit++) {
        offset |= (int64_t)(column >> bit & 1) << 2 * bit;
    }
    return offset;
}

static surface fit_surface(const walk *w, int64_t first, int32_t side)
{
    surface s = {.side = side};
    const int32_t last = side - 1, nodes[TERMS] = {0, side / 7, side / 2, last - side / 7, last}; /* near Chebyshev's */
    double offsets[TERMS], cell[2];
    for (int j = 0; j < TERMS; j++) {
        offsets[j] = offset(&s, nodes[j]);
        for (int i = 0; i < TERMS; i++) {
            locate(w->grid, w->order, first + nested_offset(nodes[i]) + 2 * nested_offset(nodes[j]), cell);
            s.terms[0][j][i] = cell[0];
            s.terms[1][j][i] = cell[1];
        }
    }
    for (int k = 0; k < 2 * TERMS; k++) {
        to_powers(offsets, s.terms[k / TERMS][k % TERMS], 1);
    }
    for (int k = 0; k < 2 * TERMS; k++) {
        to_powers(offsets, (double *)s.terms[k / TERMS] + k % TERMS, TERMS);
    }
    /* It misses most between the nodes: in the middle, and in a corner that faces a pole. */
    const int32_t outer = side / 16, inner = 5 * side / 16;
    const int32_t checks[4][2] = {{outer, outer}, {last - outer, last - outer}, {inner, inner}, {inner, last - inner}};
    for (int k = 0; k < 4 && s.side; k++) {
        double fitted[2];
        locate(w->grid, w->order, first + nested_offset(checks[k][0]) + 2 * nested_offset(checks[k][1]), cell);
        interpolate(&s, checks[k][0], checks[k][1], fitted);
        s.side = fabs(cell[0] - fitted[0]) + fabs(cell[1] - fitted[1]) > TOLERANCE_CELLS ? 0 : side;
    }
    return s;
}

/* Each sixteen NESTED pixels are a square of 4 x 4, and a block is 4 x 4 of those. */
static void interpolate_centres(walk *w, const block *b)
{
    const sixteen columns = {0, 1, 0, 1, 2, 3, 2, 3, 0, 1, 0, 1, 2, 3, 2, 3};
    const sixteen rows = {0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3, 2, 2, 3, 3};
    const surface *s = &b->places;
    const float step = 2.0f / (float)s->side;
    const sixteen left = columns * step + (float)offset(s, b->x & (s->side - 1));
    const sixteen top = rows * step + (float)offset(s, b->y & (s->side - 1));
    for (int axis = 0; axis < 2; axis++) {
        sixteen *out = (sixteen *)(axis ? w->batch.y : w->batch.x);
        float c[TERMS][TERMS];
        for (int k = 0; k < TERMS * TERMS; k++) {
            c[k / TERMS][k % TERMS] = (float)s->terms[axis][k / TERMS][k % TERMS];
        }
        const float middle = c[0][0]; /* added last, since it is the largest */
        c[0][0] = (float)(s->terms[axis][0][0] - middle);
        for (int x = 0; x < 4; x++) {
            const sixteen u = left + 4 * step * (float)x;
            sixteen r[TERMS];
            for (int j = 0; j < TERMS; j++) {
                r[j] = c[j][0] + u * (c[j][1] + u * (c[j][2] + u * (c[j][3] + u * c[j][4])));
            }
            for (int y = 0; y < 4; y++) {
                const sixteen v = top + 4 * step * (float)y;
                const sixteen rest = r[0] + v * (r[1] + v * (r[2] + v * (r[3] + v * r[4])));
                out[x + (x & 2) + 2 * (y + (y & 2))] = middle + rest;
            }
        }
    }
}

static void place(walk *w, const block *b)
{
    pwsn_batch *batch = &w->batch;
    if (b->places.side) {
        interpolate_centres(w, b);
    } else {
        for (int p = 0; p < PWSN_BATCH; p++) {
            double cell[2];
            locate(w->grid, w->order, b->first + p, cell);
            batch->x[p] = (float)cell[0];
            batch->y[p] = (float)cell[1];
        }
    }
    const double per_radian = w->grid->cells_per_radian;
    const float area = (float)ldexp(PI / 3 * per_radian * per_radian, -2 * w->order);
    const float centre = (float)(w->grid->size / 2), curvature = (float)(0.25 / (per_radian * per_radian));
    for (int p = 0; p < PWSN_BATCH; p++) {
        const float x = batch->x[p] - centre, y = batch->y[p] - centre;
        const float stretch = 1 + curvature * (x * x + y * y);
        batch->area[p] = area * stretch * stretch;
    }
}

/* RING indices of a block's pixels in a map of the given order (Gorski et al. 2005, section 4.1). Each of the
 * block's 31 diagonals lies on one ring. */
static void index_rings(walk *w, const block *b, int order)
{
    const int shift = w->order - order, belt = b->face / 4;
    const int32_t nside = 1 << order, x0 = b->x >> shift, y0 = b->y >> shift;
    const int32_t meridian = 2 * (b->face % 4) + (belt != 1);
    int64_t start[2 * PWSN_BLOCK];
    int32_t length[2 * PWSN_BLOCK], first[2 * PWSN_BLOCK]; /* the place along the ring is first + x */
    for (int d = 0; d < 2 * PWSN_BLOCK - 1; d++) {
        const int64_t ring = (int64_t)(belt + 2) * nside - x0 - y0 - d - 1, from_south = 4 * nside - ring;
        const int64_t quarter = ring < nside ? ring : from_south < nside ? from_south : nside;
        const int equatorial = ring >= nside && from_south >= nside;
        start[d] = equatorial     ? 2 * quarter * (quarter - 1) + (ring - nside) * 4 * quarter
                   : ring < nside ? 2 * quarter * (quarter - 1)
                                  : 12 * (int64_t)nside * nside - 2 * quarter * (quarter + 1);
        length[d] = (int32_t)(4 * quarter);
        first[d] = (int32_t)(meridian * quarter + (equatorial ? (ring - nside) & 1 : 0) - 1 - x0 - y0 - d) >> 1;
    }
    int32_t xs[PWSN_BATCH], diagonals[PWSN_BATCH];
    for (int p = 0; p < PWSN_BATCH; p++) {
        xs[p] = (b->x + w->column[p]) >> shift;
        diagonals[p] = xs[p] - x0 + ((b->y + w->row[p]) >> shift) - y0;
    }
    for (int p = 0; p < PWSN_BATCH; p++) {
        const int32_t d = diagonals[p], along = first[d] + xs[p];
        w->batch.index[p] = start[d] + (along < 0 ? along + length[d] : along);
    }
}

static void spread_block(walk *w, const block *b)
{
    int ring_order = -1; /* what batch.index holds */
    place(w, b);
    pwsn_batch_expand(&w->batch, w->grid);
    for (int i = 0; i < w->count; i++) {
        const pwsn_layer *layer = w->layers + i;
        const int coarser = 2 * (w->order - layer->order);
        if (!layer->nested && layer->order != ring_order) {
            index_rings(w, b, layer->order);
        }
        for (int p = 0; layer->nested && coarser && p < PWSN_BATCH; p++) {
            w->batch.index[p] = (b->first + p) >> coarser;
        }
        ring_order = layer->nested ? -1 : layer->order;
        pwsn_batch_read(&w->batch, layer, layer->nested && !coarser ? b->first : -1, PWSN_BLOCK);
        if (layer->role == PWSN_MASK && pwsn_batch_is_empty(&w->batch)) {
            return;
        }
    }
    pwsn_batch_spread(&w->batch, w->grid);
}

/* Asks for a block's pixels, and spreads the one that was waiting for its own. */
static void advance(walk *w, const block *next, const double centre[2])
{
    w->batch.wants = 0;
    for (int i = 0; next->first >= 0 && i < w->count; i++) {
        const pwsn_layer *layer = w->layers + i;
        if (layer->nested && layer->order == w->order) {
            pwsn_batch_want_pixels(&w->batch, layer, next->first, PWSN_BLOCK);
        }
    }
    pwsn_batch_want_cells(&w->batch, w->grid, centre);
    if (w->waiting.first >= 0) {
        spread_block(w, &w->waiting);
    }
    w->waiting = *next;
}

/* Whether a pixel of a coarse order may touch the grid. Gives the cell of its centre. */
static int may_touch(const pwsn_grid *grid, int order, int64_t pixel, double cell[2])
{
    const double half = grid->size / 2 + 2, reach = ldexp(1.1, -order); /* no corner is further from a centre */
    const double angle = acos(fmax(-1, fmin(1, locate(grid, order, pixel, cell))));
    const double outside = fmax(fabs(cell[0] - grid->size / 2), fabs(cell[1] - grid->size / 2)) - half;
    return outside <= 0 ||
           (angle - reach <= sqrt(2) * half / grid->cells_per_radian &&
            (angle + reach >= 1 || outside <= reach * 2 / (1 + cos(angle + reach)) * grid->cells_per_radian));
}

/* Whether the centre of a square of some side is known from a surface, and lies on the grid. Gives its cell. */
static int is_inside(const pwsn_grid *grid, const surface *places, int32_t x, int32_t y, int32_t side, double cell[2])
{
    if (!places->side) {
        return 0;
    }
    const double middle = (side - 1) / 2.0, half = grid->size / 2;
    const int32_t last = places->side - 1;
    interpolate(places, (x * side & last) + middle, (y * side & last) + middle, cell);
    return fabs(cell[0] - half) < half && fabs(cell[1] - half) < half;
}

/* Visits the blocks under one pixel of a coarse order that may touch the grid. `places` is of a square that holds
 * the pixel, unless its side is 0. */
static void descend(walk *w, int order, int64_t pixel, int32_t x, int32_t y, const surface *places)
{
    const int levels = w->order - order;
    double cell[2];
    surface own;
    if (!is_inside(w->grid, places, x, y, 1 << levels, cell) && !may_touch(w->grid, order, pixel, cell)) {
        return;
    }
    if (!places->side && levels <= SQUARE_ORDER) {
        own = fit_surface(w, pixel << 2 * levels, 1 << levels);
        places = &own;
    }
    if (levels == BLOCK_ORDER) {
        const block next = {(int)(pixel >> 2 * order), x * PWSN_BLOCK, y * PWSN_BLOCK, pixel * PWSN_BATCH, *places};
        advance(w, &next, cell);
        return;
    }
    for (int child = 0; child < 4; child++) {
        descend(w, order + 1, 4 * pixel + child, 2 * x + (child & 1), 2 * y + (child >> 1), places);
    }
}

/* `order` is that of the pixels spread: at least 4 and no less than any layer's. A coarser layer's pixels are
 * repeated. Masks come first among the layers. */
void pwsn_spread_healpix(const pwsn_grid *grid, const pwsn_layer *layers, int32_t count, int32_t order)
{
    walk w;
    w.grid = grid;
    w.layers = layers;
    w.count = count;
    w.order = order;
    w.waiting.first = -1;
    pwsn_batch_start(&w.batch, grid);
    for (int p = 0; p < PWSN_BATCH; p++) {
        w.column[p] = w.row[p] = 0;
        for (int bit = 0; bit < BLOCK_ORDER; bit++) {
            w.column[p] |= (p >> 2 * bit & 1) << bit;
            w.row[p] |= (p >> (2 * bit + 1) & 1) << bit;
        }
    }
    for (int face = 0; face < 12; face++) {
        descend(&w, 0, face, 0, 0, &(surface){.side = 0});
    }
    advance(&w, &(block){.first = -1}, (double[2]){0});
}
