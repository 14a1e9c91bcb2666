#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Prints what the last statement did. */
#define REPORT(what) printf("%s: %ld %s rows %ld [%.4s]\n", what, sqlca.sqlcode, sqlca.sqlstate, sqlca.sqlerrd[2], sqlca.sqlwarn)

static void fail(void)
{
	printf("line %ld: %s %s\n", sqlca.sqlerrd[4], sqlca.sqlstate, sqlca.sqlerrm.sqlerrmc);
	exit(1);
}
