//go:build cgo

/* Closes sessions and the store when the program ends. */

#include <pthread.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "_cgo_export.h"

/* The longest that closing may delay the program's end. Nothing committed
   depends on it: the next open of the store replays the journal. */
enum { exit_wait_seconds = 60 };

static pid_t loading_process;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static int closed;

__attribute__((constructor)) static void on_load(void) { loading_process = getpid(); }

static void *close_all(void *unused)
{
	invertaExit();
	pthread_mutex_lock(&mutex);
	closed = 1;
	pthread_cond_signal(&changed);
	pthread_mutex_unlock(&mutex);
	return unused;
}

/* A destructor runs after the program's own atexit functions, which may still
   make calls. The work has a thread of its own, because exit may have been
   called by a signal handler, from which Go cannot be entered. */
__attribute__((destructor)) static void on_unload(void)
{
	pthread_t thread;
	struct timespec deadline;

	if (getpid() != loading_process) /* a child of fork has none of Go's threads */
		return;
	if (pthread_create(&thread, NULL, close_all, NULL) != 0)
		return;
	pthread_detach(thread);
	clock_gettime(CLOCK_REALTIME, &deadline);
	deadline.tv_sec += exit_wait_seconds;
	pthread_mutex_lock(&mutex);
	while (!closed && pthread_cond_timedwait(&changed, &mutex, &deadline) == 0)
		;
	pthread_mutex_unlock(&mutex);
}
