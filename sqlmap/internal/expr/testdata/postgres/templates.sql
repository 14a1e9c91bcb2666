SET timezone = 'UTC';
CREATE TABLE t (m TIMESTAMP);
INSERT INTO t VALUES ('2020-01-31 00:05:09.012345'), ('2021-01-03 12:00:00'), ('1999-12-22 23:59:59.9'), ('0987-08-11 13:00:00');
> INSERT 4
SELECT to_char(m, 'Y,YYY YYYY YYY YY Y IYYY IYY IY I CC Q J') FROM t;
> 2,020 2020 020 20 0 2020 020 20 0 21 1 2458880
> 2,021 2021 021 21 1 2020 020 20 0 21 1 2459218
> 1,999 1999 999 99 9 1999 999 99 9 20 4 2451535
> 0,987 0987 987 87 7 0987 987 87 7 10 3 2081777
SELECT to_char(m, 'WW W IW IDDD ID DDD DD D') FROM t;
> 05 5 05 033 5 031 31 6
> 01 1 53 371 7 003 03 1
> 51 4 51 353 3 356 22 4
> 32 2 32 223 6 223 11 7
SELECT to_char(m, 'MONTH Month month MON Mon mon MM RM rm|DAY Day day DY Dy dy') FROM t;
> JANUARY   January   january   JAN Jan jan 01 I    i   |FRIDAY    Friday    friday    FRI Fri fri
> JANUARY   January   january   JAN Jan jan 01 I    i   |SUNDAY    Sunday    sunday    SUN Sun sun
> DECEMBER  December  december  DEC Dec dec 12 XII  xii |WEDNESDAY Wednesday wednesday WED Wed wed
> AUGUST    August    august    AUG Aug aug 08 VIII viii|SATURDAY  Saturday  saturday  SAT Sat sat
SELECT to_char(m, 'HH HH12 HH24 MI SS SSSS SSSSS MS US FF1 FF2 FF5 AM pm A.M. p.m. AD bc B.C.') FROM t;
> 12 12 00 05 09 309 309 012 012345 0 01 01234 AM am A.M. a.m. AD ad A.D.
> 12 12 12 00 00 43200 43200 000 000000 0 00 00000 PM pm P.M. p.m. AD ad A.D.
> 11 11 23 59 59 86399 86399 900 900000 9 90 90000 PM pm P.M. p.m. AD ad A.D.
> 01 01 13 00 00 46800 46800 000 000000 0 00 00000 PM pm P.M. p.m. AD ad A.D.
SELECT to_char(m, 'DDth DDTH FMDDth FMMonth FMDay FMYYYY FMHH24 FMMS FMRM TMMonth DDDth YYYYth') FROM t;
> 31st 31ST 31st January Friday 2020 0 012 I January 031st 2020th
> 03rd 03RD 3rd January Sunday 2021 12 000 I January 003rd 2021st
> 22nd 22ND 22nd December Wednesday 1999 23 900 XII December 356th 1999th
> 11th 11TH 11th August Saturday 987 13 000 VIII August 223rd 0987th
SELECT to_char(TIMESTAMP '2020-01-02 03:04', 'YYYY-MM-DD"T"HH24 "a\"b" \"MI\" [TZ] OF TZH:TZM');
> 2020-01-02T03 a"b "04" [] +00 +00:00
SELECT to_char(TIME '15:04:05', 'HH12:MI:SS AM');
> 03:04:05 PM
-- What is no pattern is copied, with a warning.
SELECT to_char(DATE '2020-01-31', 'RR-XX');
> RR-XX
> WARNING 01000: in the template "RR-XX", the letters "RRXX" are no pattern, and are copied

SELECT to_date('2458880', 'J'), to_date('2020 05', 'YYYY WW'), to_date('2020 2 3', 'YYYY MM W'), to_date('2020-060', 'YYYY-DDD');
> 2020-01-31 | 2020-01-29 | 2020-02-15 | 2020-02-29
SELECT to_date('2020-53-7', 'IYYY-IW-ID'), to_date('2020-01', 'IYYY-IW'), to_date('2020 010', 'IYYY IDDD');
> 2021-01-03 | 2019-12-30 | 2020-01-08
SELECT to_date('31st January 2020', 'DDth Month YYYY'), to_date('2020 xii 5', 'YYYY RM DD'), to_date('1,999 AD', 'Y,YYY AD'), to_date('Fri 31 JAN 20', 'Dy DD MON YY');
> 2020-01-31 | 2020-12-05 | 1999-01-01 | 2020-01-31
SELECT to_date('69', 'YY'), to_date('70', 'YY'), to_date('519', 'YYY'), to_date('520', 'YYY'), to_date('5', 'Y'), to_date('19 05', 'CC YY'), to_date('20', 'CC');
> 2069-01-01 | 1970-01-01 | 2519-01-01 | 1520-01-01 | 2005-01-01 | 1805-01-01 | 1901-01-01
SELECT to_date('2020-02-30', 'YYYY-MM-DD');
> ERROR 22008: there is no date 2020-02-30
SELECT to_date('2021-366', 'YYYY-DDD');
> ERROR 22008: the year 2021 has no day 366
SELECT to_date('2020-05', 'YYYY-IW');
> ERROR 22007: the template mixes the ISO calendar of weeks with the usual one
SELECT to_date('2020-01-05', 'IYYY-MM-DD');
> ERROR 22007: the template mixes the ISO calendar of weeks with the usual one
SELECT to_date('2020 x', 'YYYY MM');
> ERROR 22007: "2020 x" does not match the template "YYYY MM"
SELECT to_timestamp('2020 CET', 'YYYY TZ');
> ERROR 0A000: the pattern TZ is only for to_char
-- What does not go into the result is checked against it.
SELECT to_date('2020-3', 'YYYY-Q');
> 2020-01-01
> WARNING 01000: what "2020-3" has for the pattern Q disagrees with the result 2020-01-01 00:00:00, and has no effect
SELECT to_date('Mon 2020-01-31', 'Dy YYYY-MM-DD');
> 2020-01-31
> WARNING 01000: what "Mon 2020-01-31" has for the pattern Dy disagrees with the result 2020-01-31 00:00:00, and has no effect
SELECT to_timestamp('2020-01-31 12:05 a.m.', 'YYYY-MM-DD HH:MI a.m.')::timestamp, to_timestamp('2020 3725', 'YYYY SSSS')::timestamp;
> 2020-01-31 00:05:00 | 2020-01-01 01:02:05
SELECT to_timestamp('2020 01:02:03.5', 'YYYY HH24:MI:SS.MS')::timestamp, to_timestamp('2020 3.04', 'YYYY SS.FF2')::timestamp;
> 2020-01-01 01:02:03.5 | 2020-01-01 00:00:03.04
SELECT to_timestamp('2020-01-31 10:00 -03:30', 'YYYY-MM-DD HH24:MI TZH:TZM')::timestamp;
> 2020-01-31 13:30:00

SELECT to_char(-1234.5, '9,999.99'), to_char(0.5, 'FM990.00'), to_char(12, '0000'), to_number('1,234.5', '9,999.9');
> -1,234.50 | 0.50 |  0012 | 1234.5
