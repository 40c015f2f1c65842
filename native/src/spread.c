#include "spread.h"

#include <math.h>
#include <string.h>
#ifdef __AVX512DQ__
#include <immintrin.h>
#endif

typedef float eight __attribute__((vector_size(32), may_alias));

/* Eight lanes from two vectors, whose lanes are numbered from 0 to 15. */
#ifdef __clang__
#define PICK(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
typedef int32_t picks __attribute__((vector_size(32)));
#define PICK(a, b, ...) __builtin_shuffle(a, b, (picks){__VA_ARGS__})
#endif

enum { LINE = 64, RUN = PWSN_WANTED_BLOCKS * LINE }; /* bytes: of the cache, and of what is wanted at once */

/* The whole number from 0 to `last` that is nearest below a place; 0 for NaN. */
static inline int32_t held(double place, int32_t last)
{
    return place > 0 ? (int32_t)(place < last ? place : last) : 0;
}

/* Where pixel 0 would lie, if all were laid out like those round some pixel. A batch lies in one page. */
static inline const char *origin_of(const pwsn_layer *layer, int64_t pixel)
{
    return (const char *)((intptr_t)layer->pixels + (layer->moves ? layer->moves[pixel >> PWSN_PAGE_BITS] : 0));
}

static void want_rows(pwsn_batch *batch, const char *first, int64_t bytes, int64_t pitch, int rows)
{
    int32_t wants = batch->wants;
    for (int j = 0; j < rows && wants + bytes / RUN < PWSN_BATCH / 2; j++) {
        for (int64_t byte = 0; byte < bytes; byte += RUN) {
            batch->wanted[wants++] = first + j * pitch + byte;
        }
    }
    batch->wants = wants;
}

void pwsn_batch_want_pixels(pwsn_batch *batch, const pwsn_layer *layer, int64_t first, int64_t pitch)
{
    const int64_t size = layer->type == PWSN_SINGLE ? 4 : layer->type == PWSN_DOUBLE ? 8 : 1;
    const int rows = pitch == PWSN_BLOCK ? 1 : PWSN_BLOCK;
    want_rows(batch, origin_of(layer, first) + size * first, size * PWSN_BATCH / rows, size * pitch, rows);
}

void pwsn_batch_want_cells(pwsn_batch *batch, const pwsn_grid *grid, const double centre[2])
{
    enum { SIDE = 24 }; /* the diagonal of a block whose pixels are as large as cells */
    const int64_t cell = (int64_t)sizeof(float) * grid->lanes;
    const int32_t x = held(centre[0] + 1 - SIDE / 2, grid->size - SIDE);
    const int32_t y = held(centre[1] + 1 - SIDE / 2, grid->size - SIDE);
    if (grid->variances) {
        const int32_t side = grid->size / 2;
        want_rows(batch, (const char *)grid->variances + cell * (y / 2 * side + x / 2), cell * SIDE / 2, cell * side,
                  SIDE / 2);
    }
    want_rows(batch, (const char *)grid->cells + cell * (y * grid->stride + x), cell * SIDE, cell * grid->stride, SIDE);
}

void pwsn_batch_expand(pwsn_batch *batch, const pwsn_grid *grid)
{
    const float per_cell = 2.0f / (float)grid->size, quarter = (float)(grid->size / (4 * grid->cells_per_radian));
    for (int i = 0; i < PWSN_BATCH; i++) {
        const float x = batch->x[i] * per_cell - 1, y = batch->y[i] * per_cell - 1, square = x * x + y * y;
        const float shrink = 1 / (1 + quarter * quarter * square);
        batch->dipole[0][i] = x * shrink;
        batch->dipole[1][i] = y * shrink;
        batch->dipole[2][i] = square * shrink;
        batch->weight[i] = 1;
    }
    const int32_t squares = grid->size / PWSN_BLOCK;
    const float share = 0.5f / PWSN_BLOCK;
    const float x = share * (batch->x[0] + batch->x[PWSN_BATCH - 1]),
                y = share * (batch->y[0] + batch->y[PWSN_BATCH - 1]);
    batch->square = held(y, squares - 1) * squares + held(x, squares - 1);
}

static inline uint32_t bits_of(float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* Missing is NaN, beyond 1e30, or +0.0: see PixelBuffer. */
static void read_single(pwsn_batch *restrict batch, const pwsn_layer *layer, const float *restrict raw)
{
    float *restrict out = batch->values[layer->lane];
    const float a = (float)layer->trend[0], b = (float)layer->trend[1], c = (float)layer->trend[2];
    const float d = (float)layer->trend[3], scale = layer->scale;
    uint32_t most = 0; /* the bits of a size, less one, so that a zero counts as the greatest */
    for (int i = 0; i < PWSN_BATCH; i++) {
        const uint32_t less = (bits_of(raw[i]) & INT32_MAX) - 1;
        most = less > most ? less : most;
        out[i] = scale * (raw[i] - a - (b * batch->dipole[0][i] + c * batch->dipole[1][i] + d * batch->dipole[2][i]));
    }
    if (most < bits_of(1e30f) - 1) {
        return;
    }
    for (int i = 0; i < PWSN_BATCH; i++) {
        const int valid = (fabsf(raw[i]) < 1e30f) & (bits_of(raw[i]) != 0);
        out[i] = valid ? out[i] : 0;
        batch->area[i] = valid ? batch->area[i] : 0;
    }
}

static void read_double(pwsn_batch *restrict batch, const pwsn_layer *layer, const double *restrict pixels)
{
    const double *trend = layer->trend;
    for (int i = 0; i < PWSN_BATCH; i++) {
        const double raw = pixels[i];
        const int valid = fabs(raw) < 1e30 && (raw != 0 || signbit(raw));
        const double value = raw - trend[0] - trend[1] * batch->dipole[0][i] - trend[2] * batch->dipole[1][i] -
                             trend[3] * batch->dipole[2][i];
        batch->values[layer->lane][i] = valid ? (float)(layer->scale * value) : 0;
        batch->area[i] = valid ? batch->area[i] : 0;
    }
}

/* A pixel whose variance is not known is taken to be as good as its neighbours. */
static void read_variance(pwsn_batch *restrict batch, const pwsn_layer *layer, const float *restrict raw)
{
    float *restrict out = batch->variances[layer->lane];
    const float limit = layer->limits[batch->square];
    for (int i = 0; i < PWSN_BATCH; i++) {
        const float variance = raw[i] > 0 ? raw[i] : 0.25f * limit, weight = limit / variance;
        out[i] = variance;
        batch->weight[i] = weight < batch->weight[i] ? weight : batch->weight[i];
    }
}

/* For a code that is not zero: see LogarithmicCode. */
static inline float decode(uint32_t code)
{
    const uint32_t bits = (code + 380) << 21;
    float variance;
    memcpy(&variance, &bits, sizeof bits);
    return variance;
}

static void read_bytes(pwsn_batch *restrict batch, const pwsn_layer *layer, const uint8_t *restrict bytes)
{
    if (layer->role == PWSN_VARIANCE) {
        uint8_t most = 0; /* less one, so that an unknown variance counts as the greatest */
        for (int i = 0; i < PWSN_BATCH; i++) {
            const uint8_t less = (uint8_t)(bytes[i] - 1);
            most = less > most ? less : most;
        }
        if (most < UINT8_MAX && decode(most + 1u) <= layer->limits[batch->square]) {
            float *restrict out = batch->variances[layer->lane];
            for (int i = 0; i < PWSN_BATCH; i++) {
                out[i] = decode(bytes[i]);
            }
            return;
        }
        _Alignas(LINE) float raw[PWSN_BATCH];
        for (int i = 0; i < PWSN_BATCH; i++) {
            raw[i] = bytes[i] ? decode(bytes[i]) : 0;
        }
        read_variance(batch, layer, raw);
        return;
    }
    const int kept = layer->role == PWSN_MASK;
    for (int i = 0; i < PWSN_BATCH; i++) {
        batch->area[i] = (bytes[i] != 0) == kept ? batch->area[i] : 0;
    }
}

/* A batch's pixels in order: where they lie, or copied into `spare`. */
static inline const void *gather(const pwsn_batch *batch, const char *pixels, int64_t size, int64_t first,
                                 int64_t pitch, char *restrict spare)
{
    if (first >= 0 && pitch == PWSN_BLOCK) {
        return pixels + size * first;
    }
    for (int j = 0; first >= 0 && j < PWSN_BLOCK; j++) {
        memcpy(spare + size * PWSN_BLOCK * j, pixels + size * (first + j * pitch), (size_t)size * PWSN_BLOCK);
    }
    for (int i = 0; first < 0 && i < PWSN_BATCH; i++) {
        memcpy(spare + size * i, pixels + size * batch->index[i], (size_t)size);
    }
    return spare;
}

void pwsn_batch_read(pwsn_batch *batch, const pwsn_layer *layer, int64_t first, int64_t pitch)
{
    const char *pixels = origin_of(layer, first >= 0 ? first : batch->index[0]);
    if (layer->type == PWSN_DOUBLE) {
        double spare[PWSN_BATCH];
        read_double(batch, layer, gather(batch, pixels, sizeof *spare, first, pitch, (char *)spare));
    } else if (layer->type == PWSN_SINGLE) {
        float spare[PWSN_BATCH];
        const float *raw = gather(batch, pixels, sizeof *spare, first, pitch, (char *)spare);
        (layer->role == PWSN_VARIANCE ? read_variance : read_single)(batch, layer, raw);
    } else {
        char spare[PWSN_BATCH];
        read_bytes(batch, layer, gather(batch, pixels, 1, first, pitch, spare));
    }
}

int pwsn_batch_is_empty(const pwsn_batch *batch)
{
    int any = 0;
    for (int i = 0; i < PWSN_BATCH; i++) {
        any |= batch->area[i] > 0;
    }
    return !any;
}

/* The first of each position's four cells, or a negative number off the grid, and the kernel on those cells. */
static void weigh(const pwsn_grid *grid, const float *restrict position, int32_t *restrict first,
                  float weights[restrict 4][PWSN_BATCH])
{
    const float end = (float)(grid->size + 1 + PWSN_BORDER);
    _Alignas(LINE) float offset[PWSN_BATCH];
    for (int i = 0; i < PWSN_BATCH; i++) {
        const float shifted = position[i] + PWSN_BORDER, above = shifted > 1 ? shifted : 1;
        const float within = above < end ? above : end;
        const int32_t cell = (int32_t)within;
        offset[i] = within - (float)cell - 0.5f;
        first[i] = within == shifted ? cell - 1 : -1;
    }
    /* The kernel is even, so the last two taps are the first two at the opposite offset. */
    for (int tap = 0; tap < 2; tap++) {
        float k[PWSN_KERNEL_TERMS];
        memcpy(k, grid->kernel + tap * PWSN_KERNEL_TERMS, sizeof k);
        for (int i = 0; i < PWSN_BATCH; i++) {
            const float t = offset[i], square = t * t;
            const float even = k[0] + square * (k[2] + square * (k[4] + square * k[6]));
            const float odd = k[1] + square * (k[3] + square * k[5]);
            weights[tap][i] = even + t * odd;
            weights[3 - tap][i] = even - t * odd;
        }
    }
}

/* Turns each pixel's eight values into one vector, times its area. */
static void interleave(float values[restrict 8][PWSN_BATCH], const float *restrict area, eight *restrict out)
{
    for (int i = 0; i < PWSN_BATCH; i += 8) {
        eight pairs[8], fours[8];
        const eight own = *(const eight *)(area + i);
        for (int k = 0; k < 8; k += 2) {
            const eight a = *(const eight *)(values[k] + i) * own, b = *(const eight *)(values[k + 1] + i) * own;
            pairs[k] = PICK(a, b, 0, 8, 1, 9, 4, 12, 5, 13);
            pairs[k + 1] = PICK(a, b, 2, 10, 3, 11, 6, 14, 7, 15);
        }
        for (int k = 0; k < 4; k++) {
            const eight a = pairs[k / 2 * 4 + k % 2], b = pairs[k / 2 * 4 + k % 2 + 2];
            fours[2 * k] = PICK(a, b, 0, 1, 8, 9, 4, 5, 12, 13);
            fours[2 * k + 1] = PICK(a, b, 2, 3, 10, 11, 6, 7, 14, 15);
        }
        for (int k = 0; k < 4; k++) {
            out[i + k] = PICK(fours[k], fours[k + 4], 0, 1, 2, 3, 8, 9, 10, 11);
            out[i + k + 4] = PICK(fours[k], fours[k + 4], 4, 5, 6, 7, 12, 13, 14, 15);
        }
    }
}

/* A quarter of a batch lands on cells that the nearest cache can hold. Its pixels are taken a third of it apart, so
 * that each adds to other cells than the last and need not wait. */
static inline int pixel_at(int turn)
{
    enum { QUARTER = PWSN_BATCH / 4 };
    return (turn & -QUARTER) | (turn * (QUARTER / 3) & (QUARTER - 1));
}

/* Where a batch's pixels land, for eight lanes at a time. */
typedef struct {
    _Alignas(LINE) eight flux[PWSN_BATCH], variance[PWSN_BATCH];
    float taps[2][4][PWSN_BATCH];
    int32_t corner[PWSN_BATCH]; /* the first of its cells; negative if it is left out */
    int32_t bin[PWSN_BATCH];    /* the nearest of the double cells; negative if there is none */
} landing;

static void land(pwsn_batch *restrict batch, const pwsn_grid *grid, landing *restrict to)
{
    const int32_t side = grid->variances ? grid->size / 2 : 0, stride = grid->stride;
    const float end = (float)side;
    _Alignas(LINE) int32_t column[PWSN_BATCH], row[PWSN_BATCH];
    weigh(grid, batch->x, column, to->taps[0]);
    weigh(grid, batch->y, row, to->taps[1]);
    for (int i = 0; i < PWSN_BATCH; i++) {
        const float x = 0.5f * batch->x[i] + 0.25f, y = 0.5f * batch->y[i] + 0.25f;
        const int inside = (x >= 0) & (x < end) & (y >= 0) & (y < end);
        batch->area[i] *= batch->weight[i];
        to->bin[i] = (int32_t)(inside ? y : 0) * side + (int32_t)(inside ? x : -1);
        to->corner[i] = ((column[i] | row[i]) < 0) | (batch->area[i] == 0) ? -1 : row[i] * stride + column[i];
    }
}

static inline __attribute__((always_inline)) void add_stamp(const landing *at, int i, eight *cell, int64_t step,
                                                            int64_t stride)
{
#ifdef __AVX512DQ__
    if (step == 1) { /* two cells to a vector */
        const __m512 flux = _mm512_broadcast_f32x8(at->flux[i]);
        const __m512 a = _mm512_mask_mul_ps(flux * at->taps[0][0][i], 0xFF00, flux, _mm512_set1_ps(at->taps[0][1][i]));
        const __m512 b = _mm512_mask_mul_ps(flux * at->taps[0][2][i], 0xFF00, flux, _mm512_set1_ps(at->taps[0][3][i]));
        for (int tap = 0; tap < 4; tap++, cell += stride) {
            const float weight = at->taps[1][tap][i];
            _mm512_storeu_ps(cell, _mm512_loadu_ps(cell) + a * weight);
            _mm512_storeu_ps(cell + 2, _mm512_loadu_ps(cell + 2) + b * weight);
        }
        return;
    }
#endif
    const eight a = at->flux[i] * at->taps[0][0][i], b = at->flux[i] * at->taps[0][1][i];
    const eight c = at->flux[i] * at->taps[0][2][i], d = at->flux[i] * at->taps[0][3][i];
    for (int tap = 0; tap < 4; tap++, cell += stride * step) {
        const float weight = at->taps[1][tap][i];
        cell[0] += a * weight;
        cell[step] += b * weight;
        cell[2 * step] += c * weight;
        cell[3 * step] += d * weight;
    }
}

static inline __attribute__((always_inline)) void add_stamps(const landing *at, const pwsn_batch *batch, eight *cells,
                                                             eight *bins, int64_t step, int64_t stride)
{
    const unsigned wants = (unsigned)batch->wants;
    for (unsigned turn = 0; turn < PWSN_BATCH; turn++) {
        const int i = pixel_at((int)turn);
        if (turn / 2 < wants) {
            const char *half = batch->wanted[turn / 2] + turn % 2 * (RUN / 2);
            __builtin_prefetch(half, 0, 2);
            __builtin_prefetch(half + LINE, 0, 2);
        }
        if (at->corner[i] >= 0) {
            add_stamp(at, i, cells + at->corner[i] * step, step, stride);
            if (at->bin[i] >= 0) {
                bins[at->bin[i] * step] += at->variance[i];
            }
        }
    }
}

void pwsn_batch_spread(pwsn_batch *batch, const pwsn_grid *grid)
{
    landing at;
    land(batch, grid, &at);
    const int64_t step = grid->lanes / 8;
    for (int lane = 0; lane < grid->lanes; lane += 8, batch->wants = 0) {
        eight *cells = (eight *)(grid->cells + lane) - PWSN_BORDER * (grid->stride + 1) * step, *bins = NULL;
        interleave(batch->values + lane, batch->area, at.flux);
        if (grid->variances) {
            bins = (eight *)(grid->variances + lane);
            interleave(batch->variances + lane, batch->area, at.variance);
        }
        if (step == 1) { /* the usual case, whose addresses are constants */
            add_stamps(&at, batch, cells, bins, 1, grid->stride);
        } else {
            add_stamps(&at, batch, cells, bins, step, grid->stride);
        }
    }
}

void pwsn_batch_start(pwsn_batch *batch, const pwsn_grid *grid)
{
    batch->wants = 0;
    memset(batch->values, 0, (size_t)grid->lanes * sizeof batch->values[0]);
    memset(batch->variances, 0, (size_t)grid->lanes * sizeof batch->variances[0]);
    for (int i = 0; i < PWSN_BATCH; i++) {
        batch->values[grid->coverage_lane][i] = batch->variances[grid->coverage_lane][i] = 1;
    }
}
