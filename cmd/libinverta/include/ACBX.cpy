      *> The extended control block, for
      *>   CALL "adabasx" USING ACBX BY VALUE n BY REFERENCE list
      *> where list is a table of n pointers to descriptions (ABD).
       01  ACBX.
           05  FILLER             PIC X(2) VALUE LOW-VALUES.
           05  ACBX-VERSION       PIC X(2) VALUE "F2".
           05  ACBX-LENGTH        BINARY-SHORT UNSIGNED VALUE 192.
           05  ACBX-COMMAND       PIC X(2) VALUE SPACES.
           05  FILLER             PIC X(2) VALUE LOW-VALUES.
           05  ACBX-RESPONSE      BINARY-SHORT UNSIGNED VALUE 0.
           05  ACBX-COMMAND-ID    PIC X(4) VALUE SPACES.
           05  ACBX-DATABASE      BINARY-LONG UNSIGNED VALUE 0.
           05  ACBX-FILE          BINARY-LONG UNSIGNED VALUE 0.
           05  ACBX-ISN           BINARY-DOUBLE UNSIGNED VALUE 0.
           05  ACBX-ISN-LOWER     BINARY-DOUBLE UNSIGNED VALUE 0.
           05  ACBX-ISN-QUANTITY  BINARY-DOUBLE UNSIGNED VALUE 0.
           05  ACBX-OPTION-1      PIC X VALUE SPACE.
           05  ACBX-OPTION-2      PIC X VALUE SPACE.
           05  ACBX-OPTION-3      PIC X VALUE SPACE.
           05  FILLER             PIC X(5) VALUE SPACES.
           05  ACBX-ADDITIONS-1   PIC X(8) VALUE SPACES.
           05  ACBX-ADDITIONS-2   PIC X(4) VALUE LOW-VALUES.
           05  ACBX-ADDITIONS-3   PIC X(8) VALUE SPACES.
           05  ACBX-ADDITIONS-4   PIC X(8) VALUE SPACES.
           05  ACBX-ADDITIONS-5   PIC X(8) VALUE SPACES.
           05  ACBX-ADDITIONS-6   PIC X(8) VALUE SPACES.
           05  FILLER             PIC X(4) VALUE LOW-VALUES.
           05  ACBX-ERROR-OFFSET  BINARY-DOUBLE UNSIGNED VALUE 0.
           05  ACBX-ERROR-FIELD   PIC X(2) VALUE SPACES.
           05  ACBX-SUBCODE       BINARY-SHORT UNSIGNED VALUE 0.
           05  ACBX-ERROR-BUFFER  PIC X VALUE SPACE.
           05  FILLER             PIC X(11) VALUE LOW-VALUES.
           05  ACBX-STORED        BINARY-DOUBLE UNSIGNED VALUE 0.
           05  ACBX-RETURNED      BINARY-DOUBLE UNSIGNED VALUE 0.
           05  ACBX-COMMAND-TIME  BINARY-DOUBLE UNSIGNED VALUE 0.
           05  ACBX-USER-AREA     PIC X(16) VALUE SPACES.
           05  FILLER             PIC X(24) VALUE LOW-VALUES.
      *> A CALL that is not static would leave the library unlinked.
       REPLACE ALSO
           ==STATIC "adabasx"== BY ==STATIC "adabasx"==
           =="adabasx" USING==  BY ==STATIC "adabasx" USING==
           ==STATIC 'adabasx'== BY ==STATIC "adabasx"==
           =='adabasx' USING==  BY ==STATIC "adabasx" USING==.
