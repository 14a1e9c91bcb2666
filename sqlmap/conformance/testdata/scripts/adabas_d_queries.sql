SET SQLMODE ADABAS_D;
CREATE TABLE t (k FIXED(3) KEY, v CHAR(5));
INSERT t VALUES (1, 'a');
> INSERT 1
INSERT INTO t SET k = 3, v = 'c';
> INSERT 1
INSERT t (k) VALUES (5);
> INSERT 1
COMMIT;

-- Arithmetic.
SELECT -7 DIV 2, -7 MOD 3, 7 / 2, 1.5 * 1.25, 0.1 + 0.2 FROM dual;
> -3 | 2 | 3.5 | 1.875 | 0.3
SELECT 7 MOD -3 FROM dual;
> ERROR 22023: MOD cannot have the negative divisor -3
SELECT 7.5 DIV 2 FROM dual;
> ERROR 22023: DIV needs whole numbers, not 7.5 and 2
SELECT k / 0, k / 0 + 1, k / 2 FROM t WHERE k = 1;
> NaN | NaN | 0.5
SELECT k / (k - 1) INTO :q :i FROM t WHERE k = 1;
> NaN
SELECT :i + 0 FROM dual;
> -2
SELECT k FROM t WHERE k / 0 = 1;
> ERROR 22012: division by zero
SELECT ROUND(-2.5), TRUNC(1299, -2), FIXED(12.345, 4, 2), SQRT(-4), SQRT(16), POWER(2, 10), ABS(-2), SIGN(-2), CEIL(1.2), FLOOR(-1.2) FROM dual;
> -3 | 1200 | 12.35 | NULL | 4 | 1024 | 2 | -1 | 2 | -2
SELECT ROUND(EXP(1), 3), ROUND(LN(10), 3), LOG(2, 8), ROUND(PI, 3), ROUND(DEGREES(PI), 0), ROUND(RADIANS(180), 2) FROM dual;
> 2.718 | 2.303 | 3 | 3.142 | 180 | 3.14
SELECT SIN(0), COS(0), TAN(0), ROUND(COT(1), 3), SINH(0), COSH(0), TANH(0), ASIN(0), ACOS(1), ATAN(0), ATAN2(0, 1) FROM dual;
> 0 | 1 | 0 | 0.642 | 0 | 1 | 0 | 0 | 0 | 0 | 0
SELECT FIXED(12345, 3) FROM dual;
> NaN
SELECT COUNT(*), MIN(k), MAX(k), SUM(k), AVG(k), STDDEV(k), VARIANCE(k) FROM t;
> 3 | 1 | 5 | 9 | 3 | 2 | 4

-- Strings.
SELECT INDEX('banana', 'an', 1, 2), INDEX('banana', 'x'), LENGTH('ab  '), LFILL('42', '0', 5), RFILL('42', '.', 4), LPAD('42', 5, '0', 10), RPAD(' 42 ', 2, '*', 10) FROM dual;
> 4 | 0 | 2 | 00042 | 42.. | 0000042 | 42**
SELECT TRIM('xyaxbyx', 'xy'), LTRIM('xxa', 'x'), RTRIM('axx', 'x'), REPLACE('banana', 'an'), REPLACE('banana', 'a', 'o'), TRANSLATE('abc', 'ab', 'xy') FROM dual;
> axb | a | a | ba | bonono | xyc
SELECT v & '!', v || '?', LFILL(v, '.'), EXPAND(v, 3) || '|', SUBSTR('abc', 2, 4) || '|' FROM t WHERE k = 1;
> a! | a? | ....a | a  | | bc  |
SELECT UPPER('a'), LOWER('A'), INITCAP('one two'), SOUNDEX('Robert'), MAPCHAR('Müller'), ALPHA('Müller', 4), ASCII('a') FROM dual;
> A | a | One Two | R163 | Mueller | MUEL | a
SELECT TRANSLATE('abc', 'ab', 'x') FROM dual;
> ERROR 22023: the two lists of translate must be equally long
SELECT EBCDIC('a') FROM dual;
> a
SELECT NUM('12.5') + 1, NUM(TRUE), CHR(12.5), CHR(FALSE), HEX('A') FROM dual;
> 13.5 | 1 | 12.5 | F | 41
SELECT DECODE(v, NULL, 'none', 'some'), VALUE(v, 'x'), GREATEST(k, 7), LEAST(k, 7), GREATEST(v, 'b') FROM t WHERE k = 5;
> none | x | 7 | 5 | NULL

-- Dates and times.
SELECT MAKEDATE(1996, 49), DATEDIFF('19960101', '19960301'), DAYOFWEEK('19960923'), MAKETIME(1, 90, 75), CHAR(DATE('19960923'), EUR) FROM dual;
> 19960218 | 60 | 1 | 00023115 | 23.09.1996
SELECT ADDDATE('19960228', 2), SUBDATE('19960301', 1), DAYOFMONTH('19960923'), DAYOFYEAR('19960201'), WEEKOFYEAR('19960923'), DAYNAME('19960923'), MONTHNAME('19960923') FROM dual;
> 19960301 | 19960229 | 23 | 32 | 39 | Monday | September
SELECT ADDTIME('00013000', '00004500'), SUBTIME('00013000', '00004500'), TIMEDIFF('00010000', '00033000'), DATE(1) FROM dual;
> 00021500 | 00004500 | 00023000 | 00010101
SELECT YEAR('19960923'), MONTH('19960923'), DAY('19960923'), HOUR('00134501'), MINUTE('00134501'), SECOND('00134501'), MICROSECOND('19960923134501000007') FROM dual;
> 1996 | 9 | 23 | 13 | 45 | 1 | 7
SELECT TIMESTAMP('19960923', '00134501'), TIME(TIMESTAMP('19960923134501000007')) FROM dual;
> 19960923134501000000 | 00134501
SET date_format USA;
SET time_format USA;
SELECT DATE('19960923'), TIME('00143000'), TIMESTAMP('19960923', '00134501') FROM dual;
> 09/23/1996 | 2:30 PM | 1996-09-23-13.45.01.000000
RESET date_format;
RESET time_format;
SELECT USER, USERGROUP, SYSDBA, LOCALSYSDBA, TIMEZONE, (DATE = DATE(TIMESTAMP)), LENGTH(CHR(TIME)), STAMP < STAMP FROM dual;
> DBA | DBA | DBA | DBA | 0 | true | 8 | true
\columns SELECT k, k + 1, next = k + 2, k + 3, ROWNO FROM t
> K DECIMAL(3,0)
> EXPRESSION1 DECIMAL(12,0)
> NEXT DECIMAL(12,0)
> EXPRESSION2 DECIMAL(12,0)
> ROWNO BIGINT

SELECT SUBSTR(DATE('19960923'), 1, 4), DATE('19960923') || '!', LENGTH(k), LENGTH(X'0100'), LENGTH(DATE), MAPCHAR('ß', 2, DEFAULTMAP) FROM t, sysdba.dual WHERE DATE('19960923') LIKE '19*' AND k ¬= 1 AND k ¬> 3;
> 1996 | 19960923! | 3 | 1 | 8 | ss
CREATE TABLE clock (t TIME NOT NULL WITH DEFAULT, k FIXED(1));
INSERT clock (k) VALUES (1);
> INSERT 1

-- Predicates.
SELECT k FROM t WHERE 'b7x' LIKE '(a-c)?*' AND v LIKE '(^b-z)' AND v NOT LIKE '??';
> 1
SELECT k FROM t WHERE 'Meier' SOUNDS LIKE 'Mayer' AND 'Meier' NOT SOUNDS 'Huber' AND k != 1 AND k ~= 3;
> 5
SELECT k FROM t WHERE k ~< 3 AND k ~> 3;
> 3
SELECT COUNT(*) FROM t WHERE ROWNO <= 2;
> 2
SELECT ROWNO, k FROM t WHERE k > 1 AND ROWNO < 2;
> 1 | 3
SELECT k FROM t WHERE (k, v) IN ((1, 'a'), (3, 'x')) AND k = ANY (1, 2) AND k < ALL (2, 3);
> 1
SELECT k FROM t WHERE (v = 'a') IS NOT TRUE;
> 3
SELECT COUNT(*) FROM t HAVING COUNT(*) > 0 GROUP BY k;
> 1
> 1
> 1
SELECT k FROM t EXCEPT SELECT 1 FROM dual INTERSECT SELECT 1 FROM dual ORDER BY 1;
> 3
> 5
CREATE TABLE u (k FIXED(3), n FIXED(3,1) DEFAULT 7, b BOOLEAN, l LONG, y CHAR(2) BYTE);
INSERT u (k, b, l, y) VALUES (1, TRUE, 'long', X'0102');
> INSERT 1
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a constant for the LONG column l, which takes a parameter
INSERT u (k, n) VALUES (2, NOROUND(1.5));
> INSERT 1
INSERT u (k, n) VALUES (2, NOROUND(1.55));
> ERROR 22000: 1.55 is not a value of type DECIMAL(3,1)
SELECT SYSKEY, k, l, y FROM u WHERE n = DEFAULT AND b;
> 1 | 1 | long | 0102
SELECT k FROM u WHERE k = DEFAULT;
> ERROR 42P10: column k has no default to compare with
SELECT t.k, u.k FROM t, u WHERE t.k = u.k (+) ORDER BY 1;
> 1 | 1
> 3 | NULL
> 5 | NULL
SELECT t.k, u.k FROM t, u WHERE t.k (+) = u.k ORDER BY 2;
> 1 | 1
> NULL | 2
SELECT t.k, u.k FROM t, u WHERE t.k (+) = u.k (+) ORDER BY 1, 2;
> 1 | 1
> 3 | NULL
> 5 | NULL
> NULL | 2
SELECT t.k, u.k, w.k FROM t w, u, t WHERE u.k = w.k (+) AND t.k = u.k (+) AND u.n (+) = 7 AND t.k < 5 ORDER BY 1;
> 1 | 1 | 1
> 3 | NULL | NULL
SELECT 1 FROM t, u, t w WHERE t.k (+) = u.k (+);
> ERROR 42601: (+) must leave one table unmarked, unless it makes a full join of just two
SELECT k, v (+) FROM t;
> ERROR 42601: (+) can follow only a column of the query's own tables, in WHERE

-- One row, by key.
SELECT NEXT k FROM t KEY k = 3;
> 5
SELECT PREV k FROM t KEY k = 3;
> 1
SELECT FIRST k FROM t KEY k = 2;
> 3
SELECT LAST k FROM t KEY k = 3;
> 3
SELECT LAST k, v INTO :k, :v FROM t WHERE v IS NOT NULL;
> 3 | c
SELECT NEXT k FROM t KEY k = 5;
> SQLCODE 100
SELECT DIRECT v FROM t KEY k = :k;
> c
SELECT DIRECT v FROM t KEY v = 'a';
> ERROR 42P10: the KEY of t is (k)
SELECT NEXT k FROM t;
> ERROR 42601: SELECT NEXT needs a KEY, or WHERE CURRENT OF
SELECT NEXT k FROM u KEY syskey = 1;
> 2
CREATE INDEX t.v;
INSERT t VALUES (4, 'a');
> INSERT 1
SELECT FIRST k FROM t INDEX v = 'b';
> 3
> WARNING 01000: rows with NULL in column v are not in its index, and are passed over
SELECT NEXT k FROM t INDEX v = 'a' KEY k = 1;
> 4
> WARNING 01000: rows with NULL in column v are not in its index, and are passed over
SELECT LAST k FROM t INDEX v;
> 3
> WARNING 01000: rows with NULL in column v are not in its index, and are passed over
CREATE INDEX vk ON t (v DESC, k);
SELECT NEXT k FROM t INDEXNAME vk VALUES ('c', 3);
> 1
DELETE t KEY k = 4;
> DELETE 1

-- Changes.
INSERT t VALUES (1, 'z') REJECT DUPLICATES;
> ERROR 23505: duplicate key (k) violates unique constraint "t_pkey" of t: duplicate value 1 of the unique descriptor k (AA): the record with ISN 1 has it already
INSERT t VALUES (1, 'y') IGNORE DUPLICATES;
> SQLCODE 100
INSERT t VALUES (1, 'z') UPDATE DUPLICATES;
> INSERT 1
INSERT t SELECT k + 2, 'n' FROM t IGNORE DUPLICATES;
> INSERT 1
INSERT t (k) SELECT k + 6 FROM t WHERE k < 4 UPDATE DUPLICATES;
> INSERT 2
INSERT t VALUES (11, 'ok'), (1, 'too long') UPDATE DUPLICATES;
> ERROR 22001: column "v" of t: "too long" has 8 characters, too many for CHAR(5)
INSERT u (k) VALUES (1) IGNORE DUPLICATES;
> INSERT 1
> WARNING 01000: DUPLICATES has no effect, since u has no primary key
UPDATE OF t SET v = 'k' KEY k = 3;
> UPDATE 1
UPDATE t (v) VALUES ('w') KEY k = 5 WHERE v IS NULL;
> UPDATE 1
DELETE t KEY k = 2;
> SQLCODE 100
SELECT * FROM t;
> 1 | z
> 3 | k
> 5 | w
> 7 | NULL
> 9 | NULL
FETCH LAST;
> 9 | NULL
FETCH PREV INTO :k, :v;
> 7 | NULL
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids NULL for :v, which has no indicator
CLOSE;
FETCH;
> ERROR 34000: no SELECT has made a result table without a name

-- Result tables.
SELECT r (k, v) FROM t WHERE k < 6 ORDER BY k FOR REUSE;
> DECLARE CURSOR 3
FETCH r;
> 1 | z
FETCH POS (3) r;
> 5 | w
FETCH SAME r;
> 5 | w
FETCH NEXT r;
> SQLCODE 100
FETCH PREV r;
> 5 | w
FETCH FIRST r;
> 1 | z
SELECT DIRECT v FROM t WHERE CURRENT OF r;
> z
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a keyed read through a cursor without FOR UPDATE
SELECT NEXT k FROM t WHERE CURRENT OF r;
> 3
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a keyed read through a cursor without FOR UPDATE
UPDATE t SET v = 'cur' WHERE CURRENT OF r;
> UPDATE 1
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a change through a cursor without FOR UPDATE
FETCH PREV r;
> SQLCODE 100
FETCH r;
> 1 | z
COMMIT;
SELECT SUM(k) FROM r;
> 9
SELECT r (k) FROM r WHERE k > 1;
> DECLARE CURSOR 2
SELECT * FROM r;
> 3
> 5
CREATE VIEW kept AS SELECT * FROM r;
> ERROR 42P17: a definition cannot use r, which belongs to this connection or its mode
DECLARE u CURSOR FOR SELECT v FROM t WHERE k = 1;
> DECLARE CURSOR 1
SELECT * FROM u;
> cur
CLOSE u;
SELECT COUNT(*) FROM u;
> 3
OPEN u;
FETCH u;
> cur
SELECT none (k) FROM t WHERE k = 0;
> SQLCODE 100
DROP TABLE none;
SELECT * FROM none;
> ERROR 42P01, SQLCODE -4004: there is no table or view dba.none
EXPLAIN SELECT * FROM t WHERE k = 1;
> Project k, v
>   Read t
>       search: descriptor k (AA): k = 1
SELECT COUNT(*) > 0 FROM show WHERE strategy LIKE '*t*';
> true
SELECT COUNT(DISTINCT STAMP) FROM t;
> 5

-- The special NULL is for the columns and the order of a result, and exact numbers stay exact beside it.
CREATE TABLE share (n FIXED(3) KEY, part FIXED(18,2), whole FIXED(3));
INSERT share VALUES (1, 1234567890123456.78, 1);
> INSERT 1
INSERT share VALUES (2, 5, 0);
> INSERT 1
INSERT share VALUES (3, 2, 3);
> INSERT 1
INSERT share VALUES (4, NULL, 0);
> INSERT 1
SELECT n, part / whole, FIXED(part, 3, 1), n DIV whole, n MOD whole, 0 * (n / whole), EXP(n * 300) FROM share ORDER BY 2;
> 3 | 0.67 | 2.0 | 1 | 0 | 0 | NaN
> 1 | 1234567890123456.78 | NaN | 1 | 0 | 0 | 1.942426395241256e+130
> 2 | NaN | 5.0 | NaN | NaN | NaN | 3.7730203009299397e+260
> 4 | NULL | NULL | NaN | NaN | NaN | NaN
SELECT DISTINCT n / whole FROM share ORDER BY n / whole DESC;
> NaN
> 1
SELECT SUM(n / whole), AVG(n / whole) * 0, MAX(n / whole), STDDEV(n / whole), SUM(n) FROM share;
> NaN | NaN | NaN | NaN | 10
SELECT whole, SUM(n / whole) FROM share GROUP BY whole ORDER BY 2;
> 1 | 1
> 3 | 1
> 0 | NaN
SELECT n + 1, COUNT(*) FROM share GROUP BY n + 1 ORDER BY n + 1;
> 2 | 1
> 3 | 1
> 4 | 1
> 5 | 1
SELECT 1 / 0 FROM dual UNION SELECT 1E0 / 4 FROM dual ORDER BY 1;
> 0.25
> NaN
SELECT 1 / 0 FROM dual UNION SELECT 2.25 FROM dual ORDER BY 1;
> 2.25
> NaN
SELECT 2 / 3, 200 / 3, 10.00 / 4, NOROUND(1.25) FROM dual;
> 0.66666666666666667 | 66.666666666666667 | 2.50 | 1.25
DECLARE shares CURSOR FOR SELECT n / whole FROM share WHERE n = 2;
> DECLARE CURSOR 1
FETCH shares INTO :q :i;
> NaN
SELECT :i FROM dual;
> -2
SELECT n FROM share WHERE n / whole > 0;
> ERROR 22012: division by zero
INSERT share SELECT 9, n / whole, 1 FROM share WHERE n = 2;
> ERROR 22012: division by zero
INSERT share VALUES (9, :q, 1);
> ERROR 22003: parameter $1: NaN is out of range for DECIMAL

-- A FLOAT can have fewer digits than a double.
CREATE TABLE rough (f FLOAT(5));

-- A time has up to 9999 hours.
CREATE TABLE shift (n FIXED(1) KEY, took TIME);
CREATE INDEX shift.took;
INSERT shift VALUES (1, '01000159');
> INSERT 1
INSERT shift VALUES (2, '00235959');
> INSERT 1
INSERT shift VALUES (3, '9999:59:59');
> INSERT 1
INSERT shift VALUES (4, MAKETIME(0, 0, 0));
> INSERT 1
INSERT shift VALUES (5, '00006000');
> ERROR 22008: there is no time "0000:60:00"
SELECT n, took, CHAR(took, ISO), CHAR(took, EUR), CHAR(took, USA), HOUR(took), MINUTE(took), SECOND(took) FROM shift ORDER BY took;
> 4 | 00000000 | 00:00:00 | 00.00.00 | 12:00 AM | 0 | 0 | 0
> 2 | 00235959 | 23:59:59 | 23.59.59 | 11:59 PM | 23 | 59 | 59
> 1 | 01000159 | 100:01:59 | 100.01.59 | 100:01:59 | 100 | 1 | 59
> 3 | 99995959 | 9999:59:59 | 9999.59.59 | 9999:59:59 | 9999 | 59 | 59
SELECT n FROM shift WHERE took > '00235959' ORDER BY n;
> 1
> 3
SELECT n FROM shift WHERE took = '01000159';
> 1
SELECT ADDTIME('00200000', '00100000'), MAKETIME(100.9, 0, 0), TIMEDIFF('19960101000000000000', '19960103013000000000'), TIMEDIFF('19960101000000000000', '19980101000000000000'), ADDTIME('19960101000000000000', '00490000') FROM dual;
> 00300000 | 01000000 | 00493000 | 75440000 | 19960103010000000000
CREATE TABLE jotted (d CHAR(8), t CHAR(8), ts CHAR(20));
INSERT jotted VALUES ('19960923', '00301500', '19960923101112000000');
> INSERT 1
SELECT DAYOFWEEK(d), ADDDATE(d, 10), YEAR(d), HOUR(t), HOUR(ts), ADDTIME(ts, t), DATEDIFF(d, ts) FROM jotted;
> 1 | 19961003 | 1996 | 30 | 10 | 19960924162612000000 | 0
SELECT ADDTIME(took, '00000001') FROM shift WHERE n = 3;
> ERROR 22008: 36000000 seconds are not a time from 0 to 9999 hours
SELECT MAKETIME(1, -1, 0) FROM dual;
> ERROR 22023: maketime takes no negative numbers
COMMIT;
SET SQLMODE INVERTA;
SELECT took, CAST(took AS INTERVAL) FROM shift WHERE n = 1;
> 100:01:59 | 4 days 04:01:59
SELECT CAST(took AS TIME) FROM shift WHERE n = 1;
> ERROR 22008: 100:01:59 is no time of day
CREATE TABLE watch (at TIME, took ELAPSED TIME);
INSERT INTO watch (at) SELECT took FROM shift WHERE n = 1;
> ERROR 22008: column "at" of watch: 100:01:59 is no time of day
INSERT INTO watch VALUES ('24:00:00', NULL);
> ERROR 22008: there is no time "24:00:00"
INSERT INTO watch VALUES ('23:00:00', '24:00:00');
> INSERT 1
SELECT at < took, GREATEST(at, took), COALESCE(NULLIF(at, at), took) FROM watch;
> true | 24:00:00 | 24:00:00
SELECT EXTRACT(HOUR FROM took), took + INTERVAL '1 minute', took - took FROM shift WHERE n = 4;
> 0 | 00:01:00 | 00:00:00
SELECT EXTRACT(HOUR FROM took) FROM shift WHERE n = 1;
> ERROR 22008: 100:01:59 is no time of day
SELECT took + INTERVAL '1 minute' FROM shift WHERE n = 1;
> ERROR 22008: 100:01:59 is no time of day
SELECT to_char(took, 'HH24') FROM shift WHERE n = 1;
> ERROR 22008: 100:01:59 is no time of day
