// Runs a command, then prints its peak resident memory. Node cannot ask that of a child that has ended.
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __APPLE__
enum { bytesPerUnit = 1 };
#else
enum { bytesPerUnit = 1024 };
#endif

int main(int argc, char **argv) {
  if (argc < 2) {
    fputs("usage: peak-memory COMMAND [ARGUMENT...]\n", stderr);
    return 2;
  }
  pid_t child = fork();
  if (child == 0) {
    execv(argv[1], argv + 1);
    perror(argv[1]);
    _exit(127);
  }
  int status;
  struct rusage usage;
  if (child < 0 || wait4(child, &status, 0, &usage) < 0) {
    perror("peak-memory");
    return 1;
  }
  printf("peak memory: %lld bytes\n", (long long)usage.ru_maxrss * bytesPerUnit);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
