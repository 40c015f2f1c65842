/* The pages of part of a reserved map, or of a file. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/uio.h>

/* Advice only: `dense` memory is filled through huge pages, and the rest a small page at a time. */
void pwsn_pages_advise(void *pages, size_t bytes, int dense)
{
    (void)madvise(pages, bytes, dense ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
}

/* Gives whole pages back to the system. They read as zeros afterwards, and can be written again. */
void pwsn_pages_discard(void *pages, size_t bytes)
{
    (void)madvise(pages, bytes, MADV_DONTNEED);
}

/* Advice only: the memory behind some whole pages goes to others, with what it holds. The first stay reserved. */
void pwsn_pages_move(void *from, void *to, size_t bytes)
{
#ifdef MREMAP_DONTUNMAP
    /* A move to a given place may fail after it has unmapped that, so what can fail is done first, to any place. */
    void *loose = mremap(from, bytes, bytes, MREMAP_MAYMOVE | MREMAP_DONTUNMAP, NULL);
    if (loose != MAP_FAILED && mremap(loose, bytes, bytes, MREMAP_MAYMOVE | MREMAP_FIXED, to) == MAP_FAILED) {
        (void)munmap(loose, bytes);
    }
#else
    (void)from, (void)to, (void)bytes;
#endif
}

/* Advice only: starts reading part of a file into the page cache. Advice on what is there already costs a tenth of
 * reading it, so a stretch is passed over if its last byte can be had at once. */
void pwsn_pages_fetch(intptr_t file, int64_t first, int64_t bytes)
{
    /* One request fetches no more than Linux's read-ahead window, which may be this small. */
    enum { REQUEST = 128 << 10, STRETCH = 16 * REQUEST };
    char byte;
    const struct iovec one = {&byte, 1};
    for (int64_t start = first; start < first + bytes; start += STRETCH) {
        const int64_t end = start + STRETCH < first + bytes ? start + STRETCH : first + bytes;
        if (preadv2((int)file, &one, 1, end - 1, RWF_NOWAIT) == 1) {
            continue;
        }
        for (int64_t at = start; at < end; at += REQUEST) {
            (void)posix_fadvise((int)file, at, at + REQUEST < end ? REQUEST : end - at, POSIX_FADV_WILLNEED);
        }
    }
}
