//go:build cgo

/* The entry points of precompiled programs. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "_cgo_export.h"
#include "include/inverta_sql.h"

void inverta_sql(struct sqlca *ca, const char *mode, int line, const char *text, int count, const struct inverta_host *hosts)
{
	struct inverta_call call = {mode, text, hosts, ca, NULL, count, line, 0};

	invertaSQL(&call);
}

void inverta_copy_sqlstate(char *state, size_t size, const struct sqlca *ca)
{
	memcpy(state, ca->sqlstate, size < sizeof ca->sqlstate ? size : sizeof ca->sqlstate);
}

/* COBOL passes a statement in pieces: its text, each variable, and then the order to run it. */

enum { cobol_sqlca_size = 360, sqlstate_size = 5 };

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
	invertaSQL(&call);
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
