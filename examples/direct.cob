      *> Counts the staff who speak each language.
      *>
      *>   inverta demo
      *>   cobc -x -I cmd/libinverta/include examples/direct.cob \
      *>        -L. -linverta
      *>   LD_LIBRARY_PATH=. ./direct
       IDENTIFICATION DIVISION.
       PROGRAM-ID. LANGUAGES.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY ACB.
       01  FORMAT-BUFFER  PIC X(3) VALUE "GA.".
       01  LANGUAGE       PIC X(3).
       01  SPEAKERS       PIC ZZZ9.
       PROCEDURE DIVISION.
           MOVE "L9"   TO ACB-COMMAND
           MOVE "LANG" TO ACB-COMMAND-ID
           MOVE 901    TO ACB-FILE
           MOVE 3      TO ACB-FORMAT-LENGTH ACB-RECORD-LENGTH
           PERFORM CALL-DATABASE
           PERFORM UNTIL ACB-RESPONSE NOT = 0
               MOVE ACB-ISN-QUANTITY TO SPEAKERS
               DISPLAY LANGUAGE SPEAKERS
               PERFORM CALL-DATABASE
           END-PERFORM
           IF ACB-RESPONSE NOT = 3
               DISPLAY "response " ACB-RESPONSE UPON SYSERR
               STOP RUN
           END-IF
           MOVE "CL" TO ACB-COMMAND
           PERFORM CALL-DATABASE
           STOP RUN.

       CALL-DATABASE.
           MOVE 1 TO ACB-RESPONSE
           CALL "adabas" USING ACB FORMAT-BUFFER LANGUAGE.
