      *> A buffer description. Copy it below an 01 for each buffer:
      *>     01  FORMAT-ABD.  COPY ABD.
      *> The kinds are F, R, M, S, V and I. With ABD-LOCATION a space,
      *> the buffer follows the description, and needs no address.
           05  ABD-LENGTH         BINARY-SHORT UNSIGNED VALUE 48.
           05  ABD-VERSION        PIC X(2) VALUE "G2".
           05  ABD-KIND           PIC X VALUE SPACE.
           05  FILLER             PIC X(1) VALUE LOW-VALUES.
           05  ABD-LOCATION       PIC X VALUE "I".
           05  FILLER             PIC X(9) VALUE LOW-VALUES.
           05  ABD-SIZE           BINARY-DOUBLE UNSIGNED VALUE 0.
           05  ABD-SEND           BINARY-DOUBLE UNSIGNED VALUE 0.
           05  ABD-RECEIVED       BINARY-DOUBLE UNSIGNED VALUE 0.
           05  ABD-ADDRESS        USAGE POINTER VALUE NULL.
