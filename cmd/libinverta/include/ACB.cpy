      *> The classic control block, for
      *>   CALL "adabas" USING ACB fb rb sb vb ib
      *> ACB-RESPONSE names the database before each call; 0 is 1.
       01  ACB.
           05  ACB-TYPE           PIC X VALUE X"30".
           05  FILLER             PIC X(1) VALUE LOW-VALUES.
           05  ACB-COMMAND        PIC X(2) VALUE SPACES.
           05  ACB-COMMAND-ID     PIC X(4) VALUE SPACES.
           05  ACB-FILE           BINARY-SHORT UNSIGNED VALUE 0.
           05  ACB-RESPONSE       BINARY-SHORT UNSIGNED VALUE 0.
           05  ACB-ISN            BINARY-LONG UNSIGNED VALUE 0.
           05  ACB-ISN-LOWER      BINARY-LONG UNSIGNED VALUE 0.
           05  ACB-ISN-QUANTITY   BINARY-LONG UNSIGNED VALUE 0.
           05  ACB-FORMAT-LENGTH  BINARY-SHORT UNSIGNED VALUE 0.
           05  ACB-RECORD-LENGTH  BINARY-SHORT UNSIGNED VALUE 0.
           05  ACB-SEARCH-LENGTH  BINARY-SHORT UNSIGNED VALUE 0.
           05  ACB-VALUE-LENGTH   BINARY-SHORT UNSIGNED VALUE 0.
           05  ACB-ISNS-LENGTH    BINARY-SHORT UNSIGNED VALUE 0.
           05  ACB-OPTION-1       PIC X VALUE SPACE.
           05  ACB-OPTION-2       PIC X VALUE SPACE.
           05  ACB-ADDITIONS-1    PIC X(8) VALUE SPACES.
           05  ACB-ADDITIONS-2.
               10  ACB-STORED     BINARY-SHORT UNSIGNED VALUE 0.
               10  ACB-RETURNED   BINARY-SHORT UNSIGNED VALUE 0.
               10  ACB-SUBCODE    REDEFINES ACB-RETURNED
                                  BINARY-SHORT UNSIGNED.
           05  ACB-ADDITIONS-3    PIC X(8) VALUE SPACES.
           05  ACB-ADDITIONS-4    PIC X(8) VALUE SPACES.
           05  ACB-ADDITIONS-5    PIC X(8) VALUE SPACES.
           05  ACB-COMMAND-TIME   BINARY-LONG UNSIGNED VALUE 0.
           05  ACB-USER-AREA      PIC X(4) VALUE SPACES.
      *> A CALL that is not static would leave the library unlinked.
       REPLACE ALSO
           ==STATIC "adabas"== BY ==STATIC "adabas"==
           =="adabas" USING==  BY ==STATIC "adabas" USING==
           ==STATIC 'adabas'== BY ==STATIC "adabas"==
           =='adabas' USING==  BY ==STATIC "adabas" USING==.
