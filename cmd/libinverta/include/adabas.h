/* Adabas direct calls on Inverta. Link with -linverta.

   Numbers are in the machine's byte order. Text has no terminating zero.
   Both calls return the response code, which is in the control block too. */

#ifndef INVERTA_ADABAS_H
#define INVERTA_ADABAS_H

#include <stdint.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The classic control block. */
typedef struct {
	unsigned char acbtyp;  /* call type: ACB_LONG_NUMBERS, or 0 */
	unsigned char acbrsv;
	char acbcmd[2];        /* command code */
	char acbcid[4];        /* command ID */
	uint16_t acbfnr;       /* file; with call type 0, database * 256 + file */
	uint16_t acbrsp;       /* response; before a call of ACB_LONG_NUMBERS, the database */
	uint32_t acbisn;
	uint32_t acbisl;       /* ISN lower limit */
	uint32_t acbisq;       /* ISN quantity */
	uint16_t acbfbl;       /* the lengths of the format, */
	uint16_t acbrbl;       /* record, */
	uint16_t acbsbl;       /* search, */
	uint16_t acbvbl;       /* value */
	uint16_t acbibl;       /* and ISN buffer */
	char acbcop1, acbcop2; /* command options */
	char acbadd1[8];
	uint16_t acbadd2[2];   /* the compressed and the returned length; after an error, [1] is the subcode */
	char acbadd3[8], acbadd4[8], acbadd5[8];
	uint32_t acbcmdt;
	char acbuser[4];       /* never touched */
} ACB;

#define ACB_LONG_NUMBERS 0x30

/* The extended control block. */
typedef struct {
	unsigned char acbxtyp, acbxrsv1;
	char acbxver[2];  /* "F2" */
	uint16_t acbxlen; /* 192 */
	char acbxcmd[2];  /* command code */
	uint16_t acbxrsv2;
	uint16_t acbxrsp; /* response */
	char acbxcid[4];  /* command ID */
	uint32_t acbxdbid;
	uint32_t acbxfnr;
	uint64_t acbxisn;
	uint64_t acbxisl; /* ISN lower limit */
	uint64_t acbxisq; /* ISN quantity */
	char acbxcop1, acbxcop2, acbxcop3, acbxcop4, acbxcop5, acbxcop6, acbxcop7, acbxcop8;
	char acbxadd1[8];
	uint16_t acbxadd2[2];
	char acbxadd3[8], acbxadd4[8], acbxadd5[8], acbxadd6[8];
	char acbxrsv3[4];
	uint64_t acbxerra; /* of an error: the offset in the buffer, */
	char acbxerrb[2];  /* the field, */
	uint16_t acbxerrc; /* the subcode, */
	char acbxerrd;     /* and the kind of buffer */
	char acbxerre;
	uint16_t acbxerrf;
	uint16_t acbxsubr, acbxsubs;
	char acbxsubt[4];
	uint64_t acbxlcmp; /* compressed length of the record */
	uint64_t acbxldec; /* bytes returned in, or taken from, the record buffers */
	uint64_t acbxcmdt;
	char acbxuser[16]; /* never touched */
	uint64_t acbxsesstime;
	char acbxrsv4[16];
} ACBX;

/* A buffer description. The nth format, record and multifetch buffer belong together. */
typedef struct {
	uint16_t abdlen;  /* 48 */
	char abdver[2];   /* "G2" */
	char abdid;       /* Format, Record, Multifetch, Search, Value or ISN buffer, by its initial */
	char abdrsv1;
	char abdloc;      /* 'I': the buffer is at abdaddr; ' ': it follows the description */
	char abdrsv2[9];
	uint64_t abdsize;
	uint64_t abdsend; /* the bytes that the call reads */
	uint64_t abdrecv; /* the bytes that it has returned */
	void *abdaddr;
} ABD;

/* An Adabas ID. Calls made under the same one share their sessions. */
typedef struct {
	uint16_t level;     /* 3, or 2 for one that ends before the timestamp */
	uint16_t size;
	char node[8], user[8];
	uint32_t pid;
	uint64_t timestamp;
} ADAID;

/* The format, record, search, value and ISN buffer follow the control block.
   Those after the last that the command uses may be left out. */
int adabas(void *acb, ...);
int adabasx(ACBX *acbx, int count, ABD **descriptions);

/* Each thread starts with an Adabas ID of its own. These return 0, or -1 for a bad argument. */
int lnk_get_adabas_id(int size, void *id);
int lnk_set_adabas_id(const void *id);

/* Limits each call to a database, or with 0 to any. 0 seconds is no limit. */
int AdaSetTimeout(int database, int seconds);

/* For clients that look for them. No parameter can be set, so the first returns
   -1. Direct calls have no passwords, so the others take any, with a warning. */
int AdaSetParameter(const char *setting);
int lnk_set_uid_pw(int database, const char *user, const char *password);
int AdaSetSaf(const void *credentials);

/* acbx_init makes a control block ready for calls to a database. */
static inline void acbx_init(ACBX *acbx, uint32_t database)
{
	memset(acbx, 0, sizeof *acbx);
	memcpy(acbx->acbxver, "F2", 2);
	acbx->acbxlen = sizeof *acbx;
	acbx->acbxdbid = database;
}

/* abd_init describes a buffer, of which a call reads the first send bytes. */
static inline void abd_init(ABD *abd, char kind, const void *buffer, size_t size, size_t send)
{
	memset(abd, 0, sizeof *abd);
	abd->abdlen = sizeof *abd;
	memcpy(abd->abdver, "G2", 2);
	abd->abdid = kind;
	abd->abdloc = 'I';
	abd->abdsize = size;
	abd->abdsend = send;
	abd->abdaddr = (void *)buffer;
}

#ifdef __cplusplus
}
#endif

#endif
