      *> What the last embedded SQL statement did. This text is valid
      *> in fixed and in free format.
       01 SQLCA.
          02 SQLCAID                 PIC X(8) VALUE "SQLCA*".
      *>     0 done, 1 warning, 100 no row, negative an error
          02 SQLCODE                 PIC S9(8) COMP.
          02 SQLCSID                 PIC X(8).
          02 SQLCINFO.
             03 SQLCERC              PIC S9(8) COMP.
             03 FILLER               PIC S9(8) COMP.
      *>        Rows changed or returned
             03 SQLCNRP              PIC S9(8) COMP.
             03 FILLER               PIC S9(8) COMP.
             03 SQLCSER              PIC S9(8) COMP.
             03 FILLER               PIC S9(8) COMP.
      *>        The statement's line in its source
             03 SQLCLNO              PIC S9(8) COMP.
      *>        1 if there is a message
             03 SQLCMCT              PIC S9(8) COMP.
             03 SQLCARC              PIC S9(8) COMP.
             03 SQLCFJB              PIC S9(8) COMP.
             03 FILLER               PIC X(8).
          02 SQLCINF2 REDEFINES SQLCINFO.
             03 SQLERRD              PIC S9(8) COMP OCCURS 12.
          02 SQLCMSG.
             03 SQLCERL              PIC S9(8) COMP.
             03 SQLERM               PIC X(256).
          02 SQLCMSG2 REDEFINES SQLCMSG.
             03 FILLER               PIC X(2).
             03 SQLERRM.
                04 SQLCERRML         PIC S9(4) COMP.
                04 SQLERRML REDEFINES SQLCERRML
                                     PIC S9(4) COMP.
                04 SQLERRMC          PIC X(256).
          02 SQLSTATE                PIC X(5).
          02 FILLER                  PIC X(11).
          02 SQLWORK                 PIC X(16).
          02 SQLCWRK2 REDEFINES SQLWORK.
             03 SQLERRP.
                04 SQLCVAL           PIC X(5).
                04 FILLER            PIC X(3).
      *>        W for 0 any warning, 1 text cut, 2 NULL left out of a
      *>        function, 3 too few host variables
             03 SQLWARN.
                04 SQLWARN0          PIC X.
                04 SQLWARN1          PIC X.
                04 SQLWARN2          PIC X.
                04 SQLWARN3          PIC X.
                04 SQLWARN4          PIC X.
                04 SQLWARN5          PIC X.
                04 SQLWARN6          PIC X.
                04 SQLWARN7          PIC X.
