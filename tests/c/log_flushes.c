/* Preloaded, this prints the path of each file or folder that is flushed to the disk. */
#define _GNU_SOURCE
#include <stdio.h>
#include <sys/syscall.h>
#include <unistd.h>

int fsync(int descriptor)
{
    char link[64], path[4096];
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    const ssize_t length = readlink(link, path, sizeof path);
    dprintf(STDOUT_FILENO, "%.*s\n", (int)length, path);
    return (int)syscall(SYS_fsync, descriptor);
}
