#include "spread.h"

#include <math.h>
#include <string.h>

typedef float eight __attribute__((vector_size(32), may_alias));

/* Asks for a box of cells, `step` floats each in rows `pitch` floats apart, ahead of adding to them. */
static void fetch_cells(const float *cells, int64_t step, int64_t pitch, const int32_t low[2], const int32_t high[2])
{
    enum { LINE = 16 }; /* floats */
    for (int32_t y = low[1]; y <= high[1]; y++) {
        for (int64_t at = low[0] * step; at < (high[0] + 1) * step + LINE - 1; at += LINE) {
            __builtin_prefetch(cells + y * pitch + at, 1);
            __asm__ volatile(""); /* or GCC finds that the function has no effect, and drops it */
        }
    }
}

/* A patch's grid is far larger than the cache, and the processor cannot foresee where a batch will land. */
static void fetch_grid(const pwsn_batch *batch, const pwsn_grid *grid)
{
    int32_t low[2], high[2];
    for (int axis = 0; axis < 2; axis++) {
        const float *position = axis ? batch->y : batch->x, last = (float)(grid->size - 2);
        int32_t least = INT32_MAX, most = 0;
        for (int i = 0; i < PWSN_BATCH; i++) {
            const float above = position[i] > 1 ? position[i] : 1;
            const int32_t cell = (int32_t)(above < last ? above : last);
            least = cell < least ? cell : least;
            most = cell > most ? cell : most;
        }
        if (most - least > 3 * PWSN_BLOCK) {
            return;
        }
        low[axis] = least - 1;
        high[axis] = most + 2;
    }
    fetch_cells(grid->cells, grid->lanes, (int64_t)grid->stride * grid->lanes, low, high);
    if (grid->variances) {
        const int32_t first[2] = {(low[0] + 1) / 2, (low[1] + 1) / 2}, end[2] = {(high[0] - 1) / 2, (high[1] - 1) / 2};
        fetch_cells(grid->variances, grid->lanes, (int64_t)grid->size / 2 * grid->lanes, first, end);
    }
}

void pwsn_batch_expand(pwsn_batch *batch, const pwsn_grid *grid)
{
    fetch_grid(batch, grid);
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
    const float last = (float)(squares - 1), share = 0.5f / PWSN_BLOCK;
    const float x = share * (batch->x[0] + batch->x[PWSN_BATCH - 1]),
                y = share * (batch->y[0] + batch->y[PWSN_BATCH - 1]);
    batch->square = (int32_t)fminf(fmaxf(y, 0), last) * squares + (int32_t)fminf(fmaxf(x, 0), last);
}

/* Missing is NaN, beyond 1e30, or +0.0: see PixelBuffer. */
static void read_single(pwsn_batch *restrict batch, const pwsn_layer *layer, const float *restrict raw)
{
    float *restrict out = batch->values[layer->lane];
    const float a = (float)layer->trend[0], b = (float)layer->trend[1], c = (float)layer->trend[2];
    const float d = (float)layer->trend[3], scale = layer->scale;
    for (int i = 0; i < PWSN_BATCH; i++) {
        uint32_t bits;
        memcpy(&bits, raw + i, sizeof bits);
        const int valid = (fabsf(raw[i]) < 1e30f) & (bits != 0);
        const float value =
            scale * (raw[i] - a - (b * batch->dipole[0][i] + c * batch->dipole[1][i] + d * batch->dipole[2][i]));
        out[i] = valid ? value : 0;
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

static void read_bytes(pwsn_batch *restrict batch, const pwsn_layer *layer, const uint8_t *restrict bytes)
{
    if (layer->role == PWSN_VARIANCE) {
        float raw[PWSN_BATCH];
        for (int i = 0; i < PWSN_BATCH; i++) {
            const uint32_t bits = bytes[i] ? (bytes[i] + 380u) << 21 : 0; /* see LogarithmicCode */
            memcpy(raw + i, &bits, sizeof bits);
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
    if (layer->type == PWSN_DOUBLE) {
        double spare[PWSN_BATCH];
        read_double(batch, layer, gather(batch, layer->pixels, sizeof *spare, first, pitch, (char *)spare));
    } else if (layer->type == PWSN_SINGLE) {
        float spare[PWSN_BATCH];
        const float *raw = gather(batch, layer->pixels, sizeof *spare, first, pitch, (char *)spare);
        (layer->role == PWSN_VARIANCE ? read_variance : read_single)(batch, layer, raw);
    } else {
        char spare[PWSN_BATCH];
        read_bytes(batch, layer, gather(batch, layer->pixels, 1, first, pitch, spare));
    }
}

void pwsn_batch_prefetch(const pwsn_layer *layer, int64_t first, int64_t pitch)
{
    const int64_t size = layer->type == PWSN_SINGLE ? 4 : layer->type == PWSN_DOUBLE ? 8 : 1;
    const int rows = pitch == PWSN_BLOCK ? 1 : PWSN_BLOCK;
    for (int j = 0; j < rows; j++) {
        for (int byte = 0; byte < size * PWSN_BATCH / rows; byte += 64) {
            __builtin_prefetch((const char *)layer->pixels + size * (first + j * pitch) + byte);
        }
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
    float offset[PWSN_BATCH];
    for (int i = 0; i < PWSN_BATCH; i++) {
        const float shifted = position[i] + PWSN_BORDER, above = shifted > 1 ? shifted : 1;
        const float held = above < end ? above : end;
        const int32_t cell = (int32_t)held;
        offset[i] = held - (float)cell - 0.5f;
        first[i] = held == shifted ? cell - 1 : -1;
    }
    for (int tap = 0; tap < 4; tap++) {
        float k[PWSN_KERNEL_TERMS];
        memcpy(k, grid->kernel + tap * PWSN_KERNEL_TERMS, sizeof k);
        for (int i = 0; i < PWSN_BATCH; i++) {
            const float t = offset[i];
            weights[tap][i] = k[0] + t * (k[1] + t * (k[2] + t * (k[3] + t * (k[4] + t * (k[5] + t * k[6])))));
        }
    }
}

static void interleave(float values[restrict 8][PWSN_BATCH], const float *restrict area, float *restrict out)
{
    for (int i = 0; i < PWSN_BATCH; i++) {
        for (int k = 0; k < 8; k++) {
            out[8 * i + k] = values[k][i] * area[i];
        }
    }
}

/* Pixels are taken a third of a batch apart, so that each adds to other cells than the last and need not wait. */
static inline int pixel_at(int turn)
{
    return turn * (PWSN_BATCH / 3) & (PWSN_BATCH - 1);
}

/* Weighs the pixels, and adds their variances to the nearest of the double cells. */
static void bin_variances(pwsn_batch *batch, const pwsn_grid *grid)
{
    const int32_t side = grid->size / 2, step = grid->lanes / 8;
    const float end = (float)side;
    int32_t place[PWSN_BATCH];
    float area[PWSN_BATCH];
    eight sums[PWSN_BATCH];
    for (int i = 0; i < PWSN_BATCH; i++) {
        const float x = 0.5f * batch->x[i] + 0.25f, y = 0.5f * batch->y[i] + 0.25f;
        const int inside = (x >= 0) & (x < end) & (y >= 0) & (y < end);
        batch->area[i] *= batch->weight[i];
        area[i] = inside ? batch->area[i] : 0;
        place[i] = ((int32_t)(inside ? y : 0) * side + (int32_t)(inside ? x : 0)) * step;
    }
    for (int lane = 0; lane < grid->lanes; lane += 8) {
        eight *cells = (eight *)(grid->variances + lane);
        interleave(batch->variances + lane, area, (float *)sums);
        for (int turn = 0; turn < PWSN_BATCH; turn++) {
            cells[place[pixel_at(turn)]] += sums[pixel_at(turn)];
        }
    }
}

static inline __attribute__((always_inline)) void add_stamps(const eight *flux, const int32_t *corner,
                                                             float taps[2][4][PWSN_BATCH], eight *cells, int64_t step,
                                                             int64_t stride)
{
    for (int turn = 0; turn < PWSN_BATCH; turn++) {
        const int i = pixel_at(turn);
        if (corner[i] < 0) {
            continue;
        }
        const eight a = flux[i] * taps[0][0][i], b = flux[i] * taps[0][1][i];
        const eight c = flux[i] * taps[0][2][i], d = flux[i] * taps[0][3][i];
        eight *cell = cells + corner[i] * step;
        for (int tap = 0; tap < 4; tap++, cell += stride * step) {
            const float weight = taps[1][tap][i];
            cell[0] += a * weight;
            cell[step] += b * weight;
            cell[2 * step] += c * weight;
            cell[3 * step] += d * weight;
        }
    }
}

void pwsn_batch_spread(pwsn_batch *batch, const pwsn_grid *grid)
{
    if (grid->variances) {
        bin_variances(batch, grid);
    }
    int32_t column[PWSN_BATCH], row[PWSN_BATCH], corner[PWSN_BATCH];
    float taps[2][4][PWSN_BATCH];
    eight flux[PWSN_BATCH];
    weigh(grid, batch->x, column, taps[0]);
    weigh(grid, batch->y, row, taps[1]);

    for (int i = 0; i < PWSN_BATCH; i++) {
        corner[i] = (column[i] | row[i]) < 0 || batch->area[i] == 0 ? -1 : row[i] * grid->stride + column[i];
    }
    const int64_t step = grid->lanes / 8;
    for (int lane = 0; lane < grid->lanes; lane += 8) {
        eight *cells = (eight *)(grid->cells + lane) - PWSN_BORDER * (grid->stride + 1) * step;
        interleave(batch->values + lane, batch->area, (float *)flux);
        if (step == 1) { /* the usual case, whose addresses are constants */
            add_stamps(flux, corner, taps, cells, 1, grid->stride);
        } else {
            add_stamps(flux, corner, taps, cells, step, grid->stride);
        }
    }
}

void pwsn_batch_start(pwsn_batch *batch, const pwsn_grid *grid)
{
    memset(batch->values, 0, (size_t)grid->lanes * sizeof batch->values[0]);
    memset(batch->variances, 0, (size_t)grid->lanes * sizeof batch->variances[0]);
    for (int i = 0; i < PWSN_BATCH; i++) {
        batch->values[grid->coverage_lane][i] = batch->variances[grid->coverage_lane][i] = 1;
    }
}
