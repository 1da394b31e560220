/* The runtime's start-up ignores SIGPIPE for the whole process. The linker routes the library's own calls of signal()
 * here, so that the host keeps the behaviour it chose. The library writes to no pipe. */
#include <signal.h>

typedef void (*handler_t)(int);

handler_t __real_signal(int number, handler_t handler);

__attribute__((visibility("hidden"))) handler_t __wrap_signal(int number, handler_t handler)
{
    return number == SIGPIPE ? SIG_DFL : __real_signal(number, handler);
}
