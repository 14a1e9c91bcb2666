*> A program in free format. Each usage goes to the database and comes back.
identification division.
program-id. numbers-both-ways.
data division.
working-storage section.
copy sqlca.
01 sent.
   05 zoned           pic s9(20)v9(7) value -12345678901234567890.1234567.
   05 leading-sign    pic s9(3)v9 sign leading value -120.5.
   05 separate-sign   pic s9(3)v9 sign is trailing separate character value -1.5.
   05 both-signs      pic s99 sign leading separate value +7.
   05 no-sign         pic 9(5) value 99999.
   05 packed          pic s9(25)v99 comp-3 value -9999999999999999999999999.99.
   05 even-packed     pic 9(4) usage is packed-decimal value 1234.
   05 thousands       pic 99ppp value 42000.
   05 tiny            pic vpp9 value .007.
   05 binaries        comp.
      10 one-byte     pic s99 value -99.
      10 scaled       pic s9(5)v99 value -12345.67.
      10 eight-bytes  pic s9(18) value -999999999999999999.
   05 native-order    pic s9(4) comp-5 value -1.
   05 unsigned-order  binary-long unsigned value 4294967295.
   05 approximate     comp-2 value 0.5.
01 copied pic x(200).
01 all-digits pic x(32).
01 half-word pic s9(4) comp value 1.
01 unset pic s9(3) comp-3.
01 unset-bytes redefines unset pic xx.
procedure division.
    exec sql create table numbers (a numeric(27,7), b numeric(4,1), c decimal(4,1), d smallint, e integer, f decimal(27,2),
        g smallint, h integer, i decimal(3,3), j smallint, k decimal(7,2), l decimal(18), m smallint, n decimal(10), o double precision) end-exec
    exec sql commit end-exec
    subtract 32767 from native-order
    exec sql insert into numbers values (:sent) end-exec
    display "insert " sqlcode
    exec sql select count(*) into :half-word from numbers *> SQL's own literals are the measure
        where a = -12345678901234567890.1234567 and b = -120.5 and c = -1.5 and d = 7 and e = 99999
          and f = -9999999999999999999999999.99 and g = 1234 and h = 42000 and i = 0.007 and j = -99
          and k = -12345.67 and l = -999999999999999999 and m = -32768 and n = 4294967295 and o = 0.5
    end-exec
    display "rows as they should be " half-word
    move sent to copied
    move low-values to sent
    exec sql select * into :sent from numbers end-exec
    if sqlcode = 0 and sent = copied (1:length of sent) display "the same bytes came back" end-if
    exec sql select a into :all-digits from numbers end-exec
    display all-digits "|"
    exec sql select e into :half-word from numbers end-exec
    display "beyond the picture " sqlstate " " half-word
    exec sql select j into :no-sign from numbers end-exec
    display "no sign " sqlstate " " no-sign
    exec sql select k / 100 into :leading-sign from numbers end-exec
    display "decimals cut " sqlcode " " sqlstate " " leading-sign
    move spaces to unset-bytes
    exec sql update numbers set g = :unset end-exec
    display sqlerrmc (1:sqlerrml)
    stop run.
