/* Embedded SQL. "inverta precompile" includes this header in each C program. */

#ifndef INVERTA_SQL_H
#define INVERTA_SQL_H

#include <stddef.h>

/* What the last statement did. */
struct sqlca {
	char sqlcaid[8];
	long sqlcabc;
	long sqlcode; /* 0 done, 1 warning, 100 no row, negative an error */
	struct {
		short sqlerrml;
		char sqlerrmc[256]; /* ends with a zero byte */
	} sqlerrm;
	char sqlerrp[8];
	long sqlerrd[6];  /* [2] rows changed or returned, [4] the statement's line */
	char sqlwarn[8];  /* 'W' in [0] any warning, [1] text cut, [2] NULL left out of a function, [3] too few variables */
	char sqlstate[6]; /* ends with a zero byte */
};

/* That of all units, unless a function includes its own. */
struct sqlca sqlca __attribute__((weak));
#define SQLCA sqlca

/* A column or a parameter of a prepared statement. */
struct sqlvar {
	int sqllen;    /* bytes of the value, without the length before a VARCHAR */
	short sqltype; /* one of SQLTYPE_* */
	short sqlscale;
	short sqlprecision;
	short sqlaln;  /* 1 aligns the value within a buffer */
	short sqlnaln; /* and its indicator */
	short sqlnull; /* bytes of that indicator; DESCRIBE gives 0 for NOT NULL */
	char sqlname[32];
	void *sqldata; /* The program sets these two, and DESCRIBE leaves them. */
	short *sqlind; /* a null pointer if there is no indicator */
};

/* Allocate SQLDASIZE(n) bytes, fill them with zeros, and set sqln to n. */
struct sqlda {
	char sqldaid[8];
	int sqln; /* entries that there is room for */
	int sqld; /* entries in use */
	__extension__ struct sqlvar sqlvar[];
};

#define SQLDA sqlda
#define SQLDASIZE(n) (sizeof(struct sqlda) + (n) * sizeof(struct sqlvar))

enum {
	SQLTYPE_CHARACTER = 1, /* padded with blanks, and without a zero byte */
	SQLTYPE_NUMERIC = 2,   /* a digit to a byte */
	SQLTYPE_DECIMAL = 3,   /* packed */
	SQLTYPE_INTEGER = 4,
	SQLTYPE_SMALLINT = 5,
	SQLTYPE_FLOAT = 6,
	SQLTYPE_REAL = 7,
	SQLTYPE_DOUBLE = 8,
	SQLTYPE_DATETIME = 9, /* as CHARACTER; sqlscale is 1 for a date, 2 a time, 3 a timestamp */
	SQLTYPE_VARCHAR = 12, /* a short with the length, and then the text */
	SQLTYPE_UNSIGNED_NUMERIC = 128,
	SQLTYPE_UNSIGNED_DECIMAL = 129,
	SQLTYPE_LONGINT = 130,
	SQLTYPE_BINARY = 135,
	SQLTYPE_FILLER = 141,
	SQLTYPE_STRING = 200 /* text and a zero byte, within sqllen; DESCRIBE never gives it */
};

typedef unsigned char SQLBIN; /* an array of it holds a binary value */
typedef int SQLIND;           /* in a structure, the indicator of the member before it */

/* The rest is for the code that the precompiler writes. */

#define INVERTA_UNUSED __attribute__((unused))
#define INVERTA_NEW_SQLCA {"SQLCA", sizeof(struct sqlca), 0, {0, ""}, "", {0}, "", "00000"}
#define INVERTA_VARCHAR(n) struct { short len; char arr[n]; }

enum {
	INVERTA_FIXED = 1,
	INVERTA_STRING = 2,
	INVERTA_VARYING = 3,
	INVERTA_BYTES = 4,
	INVERTA_INTEGER = 5,
	INVERTA_FLOAT = 6,
	INVERTA_BOOLEAN = 9,
	INVERTA_AREA = 10,
	INVERTA_ADDRESS = 11,
	INVERTA_CONSTANT = 12,
	INVERTA_UNSIGNED = INVERTA_INTEGER | 0x100
};

/* The compiler refuses here a variable whose type is from a header, and is no number. */
#define INVERTA_NUMBER(x) __extension__ _Generic((x), \
	signed char: INVERTA_INTEGER, short: INVERTA_INTEGER, int: INVERTA_INTEGER, \
	long: INVERTA_INTEGER, long long: INVERTA_INTEGER, \
	unsigned char: INVERTA_UNSIGNED, unsigned short: INVERTA_UNSIGNED, unsigned: INVERTA_UNSIGNED, \
	unsigned long: INVERTA_UNSIGNED, unsigned long long: INVERTA_UNSIGNED, \
	float: INVERTA_FLOAT, double: INVERTA_FLOAT, _Bool: INVERTA_BOOLEAN, char: INVERTA_FIXED)

struct inverta_host {
	void *data;
	size_t size;
	int type, digits, scale;
	size_t rows, stride; /* of the array of a BULK */
};

struct inverta_call {
	const char *mode, *text;
	const struct inverta_host *hosts;
	struct sqlca *sqlca;
	void *cobol_sqlca;
	int count, line, cobol;
};

void inverta_sql(struct sqlca *ca, const char *mode, int line, const char *text, int count, const struct inverta_host *hosts);
void inverta_copy_sqlstate(char *state, size_t size, const struct sqlca *ca);

#endif
