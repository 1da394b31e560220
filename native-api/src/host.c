/* What the library must do in C to be a good guest in its host process. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>

#define HIDDEN __attribute__((visibility("hidden")))

typedef void (*handler_t)(int);

handler_t __real_signal(int number, handler_t handler);

/* The runtime's start-up ignores SIGPIPE for the whole process. The linker routes the library's own calls of signal()
 * here, so that the host keeps the behaviour it chose. The library writes to no pipe. */
HIDDEN handler_t __wrap_signal(int number, handler_t handler)
{
    return number == SIGPIPE ? SIG_DFL : __real_signal(number, handler);
}

static int forks;

static void count_fork(void)
{
    forks++;
}

__attribute__((constructor)) static void watch_forks(void)
{
    pthread_atfork(0, 0, count_fork);
}

/* How many forks lie between the loading of the library and this process. Asking for the process id would be a system
 * call. */
HIDDEN int host_forks(void)
{
    return forks;
}

/* The file that the library was loaded from, or NULL. The runtime only knows the host's. */
HIDDEN const char *host_library_path(void)
{
    Dl_info found;
    return dladdr(&forks, &found) ? found.dli_fname : 0;
}
