/* What the tests of the C interface share. Each program takes a case's name, and prints nothing unless that fails. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hpcmopso.h>

#define REQUIRE(condition)                                                                                             \
    do {                                                                                                               \
        if (!(condition)) {                                                                                            \
            fprintf(stderr, "line %d: %s (%s)\n", __LINE__, #condition, hpcmopso_last_error());                        \
            exit(EXIT_FAILURE);                                                                                        \
        }                                                                                                              \
    } while (0)
#define OK(call) REQUIRE((call) == HPCMOPSO_OK)
#define FAILS(call, status, words) REQUIRE((call) == HPCMOPSO_##status && strstr(hpcmopso_last_error(), words))

#define CASE(name) ((struct test_case){#name, name})

struct test_case {
    const char *name;
    void (*run)(void);
};

static int run_case(int argc, char **argv, const struct test_case *cases, size_t count)
{
    for (size_t i = 0; argc == 2 && i < count; i++) {
        if (strcmp(argv[1], cases[i].name) == 0) {
            cases[i].run();
            return EXIT_SUCCESS;
        }
    }
    fprintf(stderr, "no such case\n");
    return EXIT_FAILURE;
}
