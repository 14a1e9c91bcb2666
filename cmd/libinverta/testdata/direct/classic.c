/* Calls with the classic control block, from several threads and under several IDs. */

#include <pthread.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "adabas.h"

static _Thread_local ACB acb;
static _Thread_local char record[100];
static uint32_t isns[9];
static int database = 1;

/* call takes the command code with its two options. */
static int call(const char *command, uint32_t isn, const char *format, const char *search, const char *value)
{
	acb.acbtyp = ACB_LONG_NUMBERS;
	acb.acbrsp = database;
	acb.acbfnr = 901;
	memcpy(acb.acbcmd, command, 2);
	acb.acbcop1 = command[2];
	acb.acbcop2 = command[3];
	acb.acbisn = isn;
	acb.acbfbl = strlen(format);
	acb.acbrbl = sizeof record;
	acb.acbsbl = strlen(search);
	acb.acbvbl = strlen(value);
	acb.acbibl = sizeof isns;
	return adabas(&acb, format, record, search, value, isns);
}

static int hold(uint32_t isn) { return call("HIR ", isn, "", "", ""); }

static void *in_thread(void *unused)
{
	int taken = hold(1);
	printf("another thread: %d %d\n", taken, hold(2));
	return unused;
}

int main(void)
{
	strcpy(record, "UPD=901.");
	printf("OP: %d\n", call("OP  ", 0, "", "", ""));
	acb.acbisl = 0;

	memcpy(acb.acbuser, "mine", 4);
	call("S1  ", 0, "AA.", "AA.", "90246914");
	printf("S1: %u found, ISN %u, %.*s, %.4s\n", acb.acbisq, isns[0], acb.acbadd2[1], record, acb.acbuser);
	printf("compressed: %s\n", acb.acbadd2[0] > 50 ? "yes" : "no");
	call("L1  ", 1, "ZZ.", "", "");
	printf("unknown field: %d/%d\n", acb.acbrsp, acb.acbadd2[1]);
	call("L1MI", 3, "CC.", "", "");
	printf("multifetch: %u records, of %u bytes, ISNs %u and %u\n", isns[0], isns[1], isns[3], isns[7]);

	memcpy(acb.acbcid, "SEQ1", 4);
	memcpy(acb.acbadd1, "AA      ", 8);
	call("L3 V", 0, "AA.", "AA.", "90246914");
	call("L3 V", 0, "AA.", "BC.", "of another command");
	printf("L3 goes on: %d %d\n", acb.acbrsp, memcmp(record, "90246914", 8) > 0);
	memcpy(acb.acbadd1, "AA      ", 8);
	call("L3 V", 0, "AA.", "AA.", "90246914");
	printf("L3 starts again: %.8s\n", record);
	memcpy(acb.acbcid, "SEQ2", 4);
	for (int i = 0; i < 2; i++) {
		memcpy(acb.acbadd1, "AA      ", 8);
		call("L3 V", 0, "AA.", "AA.", "90246914");
	}
	printf("and at the second call: %.8s\n", record);

	hold(1);
	pthread_t thread;
	pthread_create(&thread, NULL, in_thread, NULL);
	pthread_join(thread, NULL);
	printf("after its end: %d\n", call("HI  ", 2, "", "", ""));

	ADAID own, other;
	lnk_get_adabas_id(sizeof own, &own);
	other = own;
	other.pid++;
	lnk_set_adabas_id(&other);
	printf("another ID: %d\n", hold(1));
	AdaSetTimeout(0, 1);
	printf("out of time: %d\n", call("HI  ", 1, "", "", ""));
	AdaSetTimeout(0, 0);
	printf("then: %d\n", call("ET  ", 0, "", "", ""));
	lnk_set_adabas_id(&own);
	printf("the first ID: %d\n", hold(1));

	database = 222;
	printf("no such database: %d\n", call("ET  ", 0, "", "", ""));
	database = 1;
	memset(&acb, 0, sizeof acb);
	memcpy(acb.acbcmd, "L1", 2);
	acb.acbfnr = 1 * 256 + 7;
	printf("call type 0: %d\n", adabas(&acb));

	fflush(stdout);
	if (fork() == 0) {
		printf("a child: %d\n", hold(1));
		return 0;
	}
	wait(NULL);

	memcpy(record, "77", 2);
	call("A1H ", 1, "CC.", "", "");
	memcpy(acb.acbcmd, "ET", 2);
	acb.acbrsp = 1;
	printf("ET without buffers: %d\n", adabas(&acb, (void *)1, (void *)1, (void *)1, (void *)1, (void *)1));
	memcpy(record, "88", 2);
	return call("A1H ", 1, "CC.", "", ""); /* is backed out at the end */
}
