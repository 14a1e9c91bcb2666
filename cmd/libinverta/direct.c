//go:build cgo

/* The entry points of direct calls, and the Adabas ID of each thread. */

#include <pthread.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#include "_cgo_export.h"

_Static_assert(sizeof(ACB) == 80, "ACB");
_Static_assert(sizeof(ACBX) == 192, "ACBX");
_Static_assert(sizeof(ABD) == 48, "ABD");
_Static_assert(sizeof(ADAID) == 32, "ADAID");

enum { unavailable = 148, bad_buffer = 253, short_id_size = 24 };

/* own is made for the thread. Its sessions end with the thread, unless the
   program has asked for the ID, and so may use it elsewhere. */
struct identity {
	ADAID own, present;
	int known_outside;
};

static _Thread_local struct identity identity;
static pthread_key_t thread_end;
static int forked;

static void on_thread_end(void *unused)
{
	(void)unused;
	if (!identity.known_outside && !forked)
		invertaEndUser(&identity.own);
}

static void on_fork(void) { forked = 1; }

__attribute__((constructor)) static void on_load(void)
{
	pthread_key_create(&thread_end, on_thread_end);
	pthread_atfork(NULL, NULL, on_fork);
}

/* unique_time returns the present in microseconds, and never the same twice. */
static uint64_t unique_time(void)
{
	static _Atomic uint64_t last;
	struct timeval clock;
	uint64_t now, before = last;

	gettimeofday(&clock, NULL);
	do {
		now = (uint64_t)clock.tv_sec * 1000000 + (uint64_t)clock.tv_usec;
		if (now <= before)
			now = before + 1;
	} while (!atomic_compare_exchange_weak(&last, &before, now));
	return now;
}

static ADAID *present_id(void)
{
	ADAID *own = &identity.own;

	if (own->level == 0) {
		own->level = 3;
		own->size = sizeof *own;
		memcpy(own->node, "INVERTA ", sizeof own->node);
		memset(own->user, ' ', sizeof own->user);
		own->pid = (uint32_t)getpid();
		own->timestamp = unique_time();
		identity.present = *own;
		pthread_setspecific(thread_end, own);
	}
	return &identity.present;
}

int adabas(void *acb, ...)
{
	uintptr_t buffers[5];
	va_list arguments;

	if (acb == NULL)
		return bad_buffer;
	if (forked) /* the child has none of Go's threads */
		return ((ACB *)acb)->acbrsp = unavailable;
	va_start(arguments, acb);
	for (int i = 0; i < 5; i++)
		buffers[i] = (uintptr_t)va_arg(arguments, void *);
	va_end(arguments);
	return invertaClassicCall(present_id(), acb, buffers);
}

int adabasx(ACBX *acbx, int count, ABD **descriptions)
{
	if (acbx == NULL)
		return bad_buffer;
	if (forked)
		return acbx->acbxrsp = unavailable;
	return invertaExtendedCall(present_id(), acbx, count, descriptions);
}

/* COBOL programs spell the names in capitals too. */
int ADABAS(void *acb, void *format, void *record, void *search, void *value, void *isns)
{
	return adabas(acb, format, record, search, value, isns);
}

int ADABASX(ACBX *acbx, int count, ABD **descriptions) { return adabasx(acbx, count, descriptions); }

int lnk_set_adabas_id(const void *id)
{
	ADAID given = {0};

	if (id == NULL)
		return -1;
	memcpy(&given, id, short_id_size);
	if (given.level >= 3)
		memcpy(&given, id, sizeof given);
	*present_id() = given;
	return 0;
}

int lnk_get_adabas_id(int size, void *id)
{
	if (id == NULL || size < (int)sizeof(ADAID))
		return -1;
	memcpy(id, present_id(), sizeof(ADAID));
	if (memcmp(id, &identity.own, sizeof(ADAID)) == 0)
		identity.known_outside = 1;
	return 0;
}

int AdaSetTimeout(int database, int seconds)
{
	if (database < 0 || seconds < 0 || forked)
		return -1;
	invertaSetTimeout(database, seconds);
	return 0;
}

/* There is nothing to set, and no password that direct calls could check. */

int AdaSetParameter(const char *setting)
{
	(void)setting;
	return -1;
}

int lnk_set_uid_pw(int database, const char *user, const char *password)
{
	(void)database, (void)user;
	if (password != NULL && *password != 0 && !forked)
		invertaNotePassword();
	return 0;
}

int AdaSetSaf(const void *credentials)
{
	if (credentials != NULL && !forked)
		invertaNotePassword();
	return 0;
}
