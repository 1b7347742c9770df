/* Runs part of a benchmark in a process of its own, so that its peak memory is its own. */
#ifndef BENCHES_ALONE_H
#define BENCHES_ALONE_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

/* True in a new process, which must exit. The old one waits for that, and then gets false. */
static inline bool is_child(FILE *report) {
    int status = 0;
    fflush(report);
    const pid_t child = fork();
    if (child == 0) return true;
    if (child < 0 || waitpid(child, &status, 0) < 0 || status != 0) exit(EXIT_FAILURE);
    return false;
}

#endif
