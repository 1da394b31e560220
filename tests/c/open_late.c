/* Opens a shared object and calls its main. Usage: open_late OBJECT ARGUMENT... */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int (*entry)(int, char **);
    void *object = dlopen(argv[1], RTLD_NOW);
    if (!object) {
        fprintf(stderr, "%s\n", dlerror());
        return EXIT_FAILURE;
    }
    *(void **)&entry = dlsym(object, "main");
    return entry(argc - 1, argv + 1);
}
