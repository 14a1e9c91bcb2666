package main

// SQLite's driver is compiled to call fsync, which also writes a file's times.
// Inverta and Debian's SQLite call fdatasync. This definition takes the place of
// the C library's, so that both systems make the same system call.

/*
#include <unistd.h>
int fsync(int file) { return fdatasync(file); }
*/
import "C"
