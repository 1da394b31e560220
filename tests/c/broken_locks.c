/* Preloaded, this makes flock fail as it does on a Lustre mount without the flock option. */
#include <errno.h>

int flock(int descriptor, int operation)
{
    (void)descriptor, (void)operation;
    errno = ENOSYS;
    return -1;
}
