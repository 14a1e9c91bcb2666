/* Lists the staff of Derby, and gives the first a day more of leave.

     inverta demo
     gcc -I cmd/libinverta/include examples/direct.c -L. -linverta -o direct
     LD_LIBRARY_PATH=. ./direct                                              */

#include <stdio.h>
#include <stdlib.h>

#include "adabas.h"

static ACBX control;

/* call runs a command on the staff file, and returns 0 at the end of a list. */
static int call(const char *command, const char *options, int count, ABD **buffers)
{
	memcpy(control.acbxcmd, command, 2);
	control.acbxcop1 = options[0];
	control.acbxcop2 = options[1];
	int response = adabasx(&control, count, buffers);
	if (response != 0 && response != 3) {
		fprintf(stderr, "%s: response %d, subcode %d\n", command, response, control.acbxerrc);
		exit(1);
	}
	return response == 0;
}

int main(void)
{
	struct { char id[8], surname[20]; } person;
	int32_t leave;
	ABD format, record, search, value;
	ABD *buffers[] = {&format, &record, &search, &value};

	acbx_init(&control, 1);
	control.acbxfnr = 901;
	memcpy(control.acbxcid, "TOWN", 4);
	abd_init(&format, 'F', "AA,AC.", 6, 6);
	abd_init(&record, 'R', &person, sizeof person, 0);
	abd_init(&search, 'S', "BC,5.", 5, 5);
	abd_init(&value, 'V', "DERBY", 5, 5);

	call("S1", "  ", 4, buffers);
	uint64_t first = control.acbxisn;
	printf("%d in Derby\n", (int)control.acbxisq);
	while (call("L1", " N", 2, buffers))
		printf("%.8s %.20s\n", person.id, person.surname);

	abd_init(&format, 'F', "CD,4,F.", 7, 7);
	abd_init(&record, 'R', &leave, sizeof leave, sizeof leave);
	control.acbxisn = first;
	call("L4", "  ", 2, buffers);
	leave++;
	call("A1", "  ", 2, buffers);
	call("ET", "  ", 0, NULL);
	printf("ISN %d now has %d days\n", (int)first, leave);
	call("CL", "  ", 0, NULL);
	return 0;
}
