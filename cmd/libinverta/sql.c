//go:build cgo

/* The entry points of precompiled programs. */

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "_cgo_export.h"
#include "include/inverta_sql.h"

/* Sizes, and offsets within the SQLCA of COBOL. */
enum { cobol_code = 8, cobol_state = 328, cobol_sqlca_size = 360, code_size = 4, sqlstate_size = 5 };

static int forked;

static void on_fork(void) { forked = 1; }

__attribute__((constructor)) static void on_load(void) { pthread_atfork(NULL, NULL, on_fork); }

/* The child of a fork has none of Go's threads, and its parent's store or socket. */
static void serve(struct inverta_call *call)
{
	static const char refusal[] = "the child of a fork has no connection until it calls exec";
	struct sqlca *ca = call->sqlca;

	if (!forked) {
		invertaSQL(call);
		return;
	}
	*ca = (struct sqlca){.sqlcaid = "SQLCA", .sqlcabc = sizeof *ca, .sqlcode = -1, .sqlstate = "08003"};
	ca->sqlerrm.sqlerrml = sizeof refusal - 1;
	memcpy(ca->sqlerrm.sqlerrmc, refusal, sizeof refusal);
	if (call->cobol_sqlca != NULL) {
		memset((char *)call->cobol_sqlca + cobol_code, 0xFF, code_size);
		memcpy((char *)call->cobol_sqlca + cobol_state, ca->sqlstate, sqlstate_size);
	}
}

void inverta_sql(struct sqlca *ca, const char *mode, int line, const char *text, int count, const struct inverta_host *hosts)
{
	struct inverta_call call = {mode, text, hosts, ca, NULL, count, line, 0};

	serve(&call);
}

void inverta_copy_sqlstate(char *state, size_t size, const struct sqlca *ca)
{
	memcpy(state, ca->sqlstate, size < sizeof ca->sqlstate ? size : sizeof ca->sqlstate);
}

/* COBOL passes a statement in pieces: its text, each variable, and then the order to run it. */

static __thread struct {
	char *text;
	size_t length;
	struct inverta_host *hosts;
	int count;
	struct sqlca outcome;
} cobol;

static void *resize(void *memory, size_t size)
{
	memory = realloc(memory, size);
	if (memory == NULL) {
		fputs("inverta: out of memory\n", stderr);
		abort();
	}
	return memory;
}

void inverta_cobol_text(const char *text, int length)
{
	cobol.text = resize(cobol.text, cobol.length + length + 1);
	memcpy(cobol.text + cobol.length, text, length);
	cobol.length += length;
	cobol.text[cobol.length] = 0;
}

void inverta_cobol_host(void *data, int size, int type, int digits, int scale, int rows, int stride)
{
	if ((type & 0xFF) == INVERTA_VARYING) /* the size is that of its text */
		size += digits;
	cobol.hosts = resize(cobol.hosts, (cobol.count + 1) * sizeof *cobol.hosts);
	cobol.hosts[cobol.count++] = (struct inverta_host){data, size, type, digits, scale, rows, stride};
}

void inverta_cobol_run(void *ca, const char *mode, int line, int ca_size)
{
	struct inverta_call call = {mode, cobol.text, cobol.hosts, &cobol.outcome, ca, cobol.count, line, 1};

	if (ca != NULL && ca_size != cobol_sqlca_size) { /* it could tell of no failure */
		fprintf(stderr, "inverta: the SQLCA of line %d is not the one that EXEC SQL INCLUDE SQLCA declares\n", line);
		exit(EXIT_FAILURE);
	}
	if (ca != NULL && ((char *)ca)[cobol_code] == 1) { /* the program has set SQLCODE to 1 */
		fputs("inverta: COMP is not big-endian in this program; compile it without -fbinary-byteorder=native\n", stderr);
		exit(EXIT_FAILURE);
	}
	serve(&call);
	free(cobol.text);
	free(cobol.hosts);
	cobol.text = NULL;
	cobol.hosts = NULL;
	cobol.length = 0;
	cobol.count = 0;
}

/* These two serve a program that has no SQLCA. */

int inverta_cobol_sqlcode(void) { return (int)cobol.outcome.sqlcode; }

void inverta_cobol_sqlstate(char *state, int size)
{
	inverta_copy_sqlstate(state, size < sqlstate_size ? size : sqlstate_size, &cobol.outcome);
}
