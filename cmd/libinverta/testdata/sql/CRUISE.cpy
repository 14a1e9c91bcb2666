       01  CRUISE.
           05  CRUISE-ID           PIC S9(9) COMP.
           05  FILLER              PIC X(3).
           05  HARBOR.
               49  HARBOR-LEN      PIC S9(4) COMP.
               49  HARBOR-TEXT     PIC X(70).
           05  PRICE               PIC S9(5)V99 COMP-3.
               88  FREE-OF-CHARGE  VALUE 0.
