/* Before 2.34, glibc runs a program's constructors only if it is handed a function that does so. Newer start-up code
 * hands it none, so the linker routes that call here. Every glibc calls the function if there is one. */
typedef void constructor_t(int argc, char **argv, char **environment);
typedef void finish_t(void);

extern constructor_t *__init_array_start[], *__init_array_end[];

int old_start(void *entry, int argc, char **argv, constructor_t *begin, finish_t *end, finish_t *unload, void *stack);
__asm__(".symver old_start, __libc_start_main@" OLD_VERSION);

static void construct(int argc, char **argv, char **environment)
{
    for (constructor_t **next = __init_array_start; next < __init_array_end; next++) {
        (*next)(argc, argv, environment);
    }
}

int __wrap___libc_start_main(void *entry, int argc, char **argv, constructor_t *begin, finish_t *end, finish_t *unload,
                             void *stack)
{
    return old_start(entry, argc, argv, begin ? begin : construct, end, unload, stack);
}
