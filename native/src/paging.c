/* The pages of part of a reserved map, or of a file. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/uio.h>
#include <unistd.h>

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

/* Advice only: gives memory to whole pages that will be written. */
void pwsn_pages_provide(void *pages, size_t bytes)
{
#ifdef MADV_POPULATE_WRITE
    (void)madvise(pages, bytes, MADV_POPULATE_WRITE);
#else
    (void)pages, (void)bytes;
#endif
}

/* Whether a byte is known not to be in the page cache. Asking fetches its page, and no more. */
int pwsn_pages_absent(intptr_t file, int64_t place)
{
    char byte;
    (void)posix_fadvise((int)file, 0, 0, POSIX_FADV_RANDOM);
    return preadv2((int)file, &(struct iovec){&byte, 1}, 1, place, RWF_NOWAIT) < 0 && errno == EAGAIN;
}

/* Advice only: starts reading part of a file into the page cache. */
void pwsn_pages_fetch(intptr_t file, int64_t first, int64_t bytes)
{
    (void)posix_fadvise((int)file, first, bytes, POSIX_FADV_WILLNEED);
}

/* Reads some of the bytes asked for, past the page cache. Returns how many, or 0 if an ordinary read must do it. */
int32_t pwsn_pages_bypass(intptr_t file, int64_t first, char *bytes, int32_t count)
{
    enum { SECTOR = 4096, MOST = (256 << 10) + 2 * SECTOR };
    _Alignas(SECTOR) char sectors[MOST];
    const int64_t skip = first % SECTOR, wanted = (skip + count + SECTOR - 1) / SECTOR * SECTOR;
    const int flags = fcntl((int)file, F_GETFL);
    if (flags < 0 || fcntl((int)file, F_SETFL, flags | O_DIRECT) < 0) {
        return 0;
    }
    const int64_t got = pread((int)file, sectors, (size_t)(wanted < MOST ? wanted : MOST), first - skip) - skip;
    (void)fcntl((int)file, F_SETFL, flags);
    const int32_t kept = got <= 0 ? 0 : got < count ? (int32_t)got : count;
    memcpy(bytes, sectors + skip, (size_t)kept);
    return kept;
}
