/* A solver of Schaffer's problem for every platform. Its first argument is its mode:
 *   lines          answers each line of stdin
 *   args X         answers once. Above x = 8 it hangs, and so does a child that it starts
 *   hang           waits, while it appends to the file `pulse` in the problem's folder
 *   words ... X    answers once, after adding its other arguments to the file `words` there, each between brackets
 *   hold FILE      keeps a file open as a spreadsheet does, until stdin ends (Windows)
 *   signal N ...   runs a command line in a console of its own, and sends event N to that when stdin ends (Windows) */
#define _DEFAULT_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <process.h>
#include <windows.h>
#define NAP() Sleep(20)
#else
#include <unistd.h>
#define NAP() usleep(20000)
#endif

static FILE *append_to(const char *name)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", getenv("HPCMOPSO_PROBLEM_DIR"), name);
    return fopen(path, "ab");
}

static int answer(double x)
{
    FILE *calls = append_to("calls");
    fprintf(calls, "%.17g\n", x);
    fclose(calls);
    printf("%.17g %.17g\n", x * x, (x - 2) * (x - 2));
    return fflush(stdout);
}

static int hang(void)
{
    for (int beat = 0; beat < 3000; beat++) {
        FILE *pulse = append_to("pulse");
        fputc('.', pulse);
        fclose(pulse);
        NAP();
    }
    return EXIT_FAILURE;
}

#ifdef _WIN32
static void start_hanging_child(const char *self)
{
    _spawnl(_P_NOWAIT, self, "solver", "hang", NULL);
}

static int hold(const char *path)
{
    HANDLE file = CreateFileA(path, GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ, NULL, OPEN_EXISTING, 0, NULL);
    puts(file == INVALID_HANDLE_VALUE ? "failed" : "held");
    fflush(stdout);
    getchar();
    return EXIT_SUCCESS;
}

static BOOL WINAPI ignore(DWORD event)
{
    (void)event;
    return TRUE;
}

static int run_and_signal(int event, char *line)
{
    STARTUPINFOA startup = {.cb = sizeof startup};
    PROCESS_INFORMATION child;
    DWORD code = 0;
    HANDLE input = GetStdHandle(STD_INPUT_HANDLE);
    FreeConsole();
    AllocConsole();
    SetConsoleCtrlHandler(NULL, FALSE);
    SetConsoleCtrlHandler(ignore, TRUE);
    if (!CreateProcessA(NULL, line, NULL, NULL, FALSE, 0, NULL, NULL, &startup, &child)) {
        return EXIT_FAILURE;
    }
    char byte;
    ReadFile(input, &byte, 1, &code, NULL);
    GenerateConsoleCtrlEvent(event, 0);
    WaitForSingleObject(child.hProcess, INFINITE);
    GetExitCodeProcess(child.hProcess, &code);
    return (int)code;
}
#else
static void start_hanging_child(const char *self)
{
    if (fork() == 0) {
        execl(self, self, "hang", (char *)NULL);
    }
}
#endif

int main(int argc, char **argv)
{
    const char *mode = argv[1];
    double x = atof(argv[argc - 1]);
#ifdef _WIN32
    if (!strcmp(mode, "hold")) {
        return hold(argv[2]);
    }
    if (!strcmp(mode, "signal")) {
        return run_and_signal(atoi(argv[2]), argv[3]);
    }
#endif
    if (!strcmp(mode, "lines")) {
        for (char line[100]; fgets(line, sizeof line, stdin); NAP()) {
            answer(atof(line));
        }
        return EXIT_SUCCESS;
    }
    if (!strcmp(mode, "words")) {
        FILE *words = append_to("words");
        for (int place = 2; place < argc - 1; place++) {
            fprintf(words, "[%s]", argv[place]);
        }
        fclose(words);
        return answer(x);
    }
    if (!strcmp(mode, "args") && x <= 8) {
        return answer(x);
    }
    if (!strcmp(mode, "args")) {
        start_hanging_child(argv[0]);
    }
    return hang();
}
