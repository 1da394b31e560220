/* What the Linux binary does before the runtime starts, which takes a good part of a short command's time. */
#define _DEFAULT_SOURCE
#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#if defined(__x86_64__) && !defined(CPU_LEVEL_x86_64_v3)
#include <cpuid.h>

static int has_all(unsigned value, unsigned bits)
{
    return (value & bits) == bits;
}

static int kernel_saves_wide_registers(void)
{
    unsigned saved, upper_half;
    __asm__("xgetbv" : "=a"(saved), "=d"(upper_half) : "c"(0));
    return has_all(saved, 6);
}

static int has_x86_64_v3(void)
{
    const unsigned v2 = bit_SSE3 | bit_SSSE3 | bit_SSE4_1 | bit_SSE4_2 | bit_POPCNT;
    const unsigned v3 = bit_FMA | bit_MOVBE | bit_OSXSAVE | bit_AVX | bit_F16C;
    unsigned a, b, c, d;
    return __get_cpuid(1, &a, &b, &c, &d) && has_all(c, v2 | v3) && kernel_saves_wide_registers() &&
           __get_cpuid_count(7, 0, &a, &b, &c, &d) && has_all(b, bit_BMI | bit_AVX2 | bit_BMI2) &&
           __get_cpuid(0x80000001, &a, &b, &c, &d) && has_all(c, bit_LZCNT);
}

/* The baseline binary runs anywhere. Where the CPU allows and the x86-64-v3 build is installed, it becomes that. */
static void hand_over(char **argv)
{
    static const char wide[] = "/../libexec/hpcmopso/hpcmopso-x86-64-v3";
    const char *wanted = getenv("HPCMOPSO_CPU");
    if ((wanted && strcmp(wanted, "baseline") == 0) || !has_x86_64_v3()) {
        return;
    }
    char path[PATH_MAX + sizeof wide] = {0};
    char *name = readlink("/proc/self/exe", path, PATH_MAX) > 0 ? strrchr(path, '/') : NULL;
    if (name) {
        strcpy(name, wide);
        execv(path, argv);
    }
}
#else
static void hand_over(char **argv)
{
    (void)argv;
}
#endif

/* The runtime first unpacks megabytes of tables to here. Huge pages where they fit, and one call to map it all, spare
 * a fault for each page. Both are only advice. */
static void map_zeroed_data(void)
{
    extern char edata[], end[];
    const int use_huge_pages = 14, populate_for_writing = 23;
    const uintptr_t first = (uintptr_t)edata & -(uintptr_t)sysconf(_SC_PAGESIZE);
    madvise((void *)first, (uintptr_t)end - first, use_huge_pages);
    madvise((void *)first, (uintptr_t)end - first, populate_for_writing);
}

/* glibc gives constructors the program's arguments. */
__attribute__((constructor)) static void before_the_runtime(int argc, char **argv)
{
    (void)argc;
    hand_over(argv);
    map_zeroed_data();
}
