/* Calls with the extended control block, after those of classic.c. */

#include <stdio.h>

#include "adabas.h"

static ACBX acbx;

static int call(const char *command, int count, ABD **buffers)
{
	memcpy(acbx.acbxcmd, command, 2);
	return adabasx(&acbx, count, buffers);
}

int main(void)
{
	struct { ABD abd; char text[3]; } grade;
	ABD name, first, second;
	ABD *buffers[] = {&grade.abd, &name, &first, &second};
	char number[2], text[20];

	acbx_init(&acbx, 1);
	acbx.acbxfnr = 901;
	abd_init(&grade.abd, 'F', NULL, 3, 3);
	grade.abd.abdloc = ' ';
	memcpy(grade.text, "CC.", 3);
	abd_init(&name, 'F', "AA.", 3, 3);
	abd_init(&first, 'R', number, sizeof number, sizeof number);
	abd_init(&second, 'R', text, sizeof text, 8);

	acbx.acbxisn = 1;
	call("L1", 4, buffers);
	printf("grade %.2s; %d and %d bytes, %d in all\n", number, (int)first.abdrecv, (int)second.abdrecv, (int)acbx.acbxldec);
	call("N1", 4, buffers);
	printf("a duplicate: %d in %.2s\n", acbx.acbxrsp, acbx.acbxerrb);
	memcpy(text, "NEWCOMER", 8);
	printf("N1: %d\n", call("N1", 4, buffers));
	memset(text, 0, sizeof text);
	call("L1", 4, buffers);
	printf("read back: %s\n", text);

	second.abdsend = 21;
	printf("too much to send: %d\n", call("L1", 4, buffers));
	abd_init(&second, 'R', NULL, 8, 0);
	call("L1", 4, buffers);
	printf("no address: %d/%d\n", acbx.acbxrsp, acbx.acbxerrc);
	printf("no descriptions: %d\n", call("L1", 1, NULL));
	return call("CL", 0, NULL);
}
