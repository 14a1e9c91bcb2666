SET SQLMODE ADABAS_D;
CREATE TABLE lot (n FIXED(2) KEY, cost FIXED(4), units FIXED(2), tag CHAR(3) EBCDIC, code CHAR(3) BYTE);
INSERT lot VALUES (1, 30, 0, '7', X'0A0B');
> INSERT 1
INSERT lot VALUES (2, 40, 5, 'zü', X'0B');
> INSERT 1

-- The special NULL passes through these, and equals nothing.
SELECT SIGN(cost / units), LENGTH(cost / units), DECODE(cost / units, 8, 'eight', 'other') FROM lot ORDER BY n;
> NaN | NaN | other
> 1 | 10 | eight
SELECT MIN(cost / units), COUNT(cost / units) FROM lot;
> NaN | NaN
SELECT n, MIN(cost / units), COUNT(cost / units) + 1 FROM lot GROUP BY n ORDER BY n;
> 1 | NaN | NaN
> 2 | 8 | 2

SELECT HEX(cost), HEX(-cost), HEX(units), HEX(0.05), HEX(X'') FROM lot WHERE n = 1;
> C23000 | 3E7000 | 8000 | BF50 |
SELECT n FROM lot WHERE code LIKE X'1E0B1F';
> 1
SELECT MAPCHAR(tag || 'ü'), ALPHA(tag) FROM lot WHERE n = 2;
> zueue | ZUE
SELECT ROWNO, n FROM lot ORDER BY n DESC;
> 1 | 2
> 2 | 1
SELECT a.n, b.n FROM lot a, lot b WHERE a.n = b.n + 1 (+) ORDER BY 1;
> 1 | NULL
> 2 | 1

-- The order of EBCDIC outlasts grouping and copying.
SELECT ASCII(tag), tag || '!' FROM lot GROUP BY tag ORDER BY tag;
> zü | zü!
> 7 | 7!
CREATE TABLE copied AS SELECT tag FROM lot;
> CREATE TABLE AS 2
SELECT tag FROM copied ORDER BY tag;
> zü
> 7

-- A FLOAT keeps its digits, no more and no fewer.
CREATE TABLE reading (rough FLOAT(3), fine FLOAT(18));
INSERT reading VALUES (2.665, 0.123456789012345678);
> INSERT 1
> WARNING 01S07: 2.665 became 2.67 to fit FLOAT(3)
INSERT reading SELECT rough * 1000 + 5, fine FROM reading;
> INSERT 1
> WARNING 01S07: 2675 became 2680 to fit FLOAT(3)
CREATE TABLE readings AS SELECT * FROM reading;
> CREATE TABLE AS 2
UPDATE readings SET rough = rough / 7 WHERE rough < 3;
> UPDATE 1
> WARNING 01S07: 0.381428571428571 became 0.381 to fit FLOAT(3)
SELECT * FROM readings ORDER BY 1;
> 0.381 | 0.123456789012345678
> 2680 | 0.123456789012345678
SELECT len FROM columns WHERE tablename = 'READINGS' ORDER BY pos;
> 3
> 18

-- These run with a warning.
CREATE TABLE memo (n FIXED(2), body LONG);
INSERT memo VALUES (1, 'text');
> INSERT 1
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a constant for the LONG column body, which takes a parameter
SELECT body FROM memo WHERE body IS NOT NULL;
> text
SELECT DISTINCT body FROM memo WHERE UPPER(body) = 'TEXT';
> text
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids the LONG column body in an expression
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids the LONG column body with DISTINCT
SELECT LFILL(tag, '-+'), LPAD(tag, -1, '-'), MAKEDATE(2001, 0), SUBSTR(tag, 0, 2), tag || n FROM lot WHERE n = '1';
> -+7 | 7 | 20001231 | 7  | 71
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids comparing a number with a string
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids filling with anything but one character
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a negative number of characters to add
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids the day 0 in MAKEDATE
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a position below 1 in SUBSTR
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids joining a number to a text
SELECT n FROM lot WHERE ROWNO < 1;
> SQLCODE 100
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a limit of ROWNO that no row meets
DELETE lot KEY n = NULL;
> SQLCODE 100
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids NULL in a KEY

-- A host variable keeps the place of each byte, and a result table the order of dates.
CREATE TABLE event (code CHAR(5) BYTE, held DATE);
SELECT code INTO :code FROM lot WHERE n = 2;
> 0B0000
INSERT event VALUES (:code, '19991231');
> INSERT 1
INSERT event VALUES (NULL, '20000101');
> INSERT 1
SET date_format = 'EUR';
SELECT events (code, held) FROM event;
> DECLARE CURSOR 2
SELECT HEX(code), held FROM events ORDER BY held;
> 0B00000000 | 31.12.1999
> NULL | 01.01.2000
DELETE event KEY SYSKEY = X'01';
> DELETE 1

-- Keyed reads pass through the NULLs of an index on several columns.
CREATE INDEX by_cost ON lot (cost, units);
INSERT lot (n, cost) VALUES (3, 30);
> INSERT 1
SELECT NEXT n FROM lot INDEXNAME by_cost VALUES (30, 0) KEY n = 1;
> 3
SELECT NEXT n FROM lot INDEXNAME by_cost VALUES (30, NULL) KEY n = 3;
> 2
SELECT PREV n FROM lot INDEXNAME by_cost VALUES (30, NULL) KEY n = 3;
> 1
SELECT PREV n FROM lot INDEXNAME by_cost VALUES (40, 5) KEY n = 2;
> 3

-- MAPCHAR warns if the length of its column cuts the result.
CREATE TABLE family (name CHAR(6));
INSERT family VALUES ('Müller');
> INSERT 1
SELECT MAPCHAR(name), ALPHA(name, 7) FROM family;
> Muelle | MUELLER
> WARNING 01004: a mapped text was cut to the 6 characters of its column

-- REFRESH keeps the time that a date has gained, and the fraction that a timestamp has.
CREATE TABLE visit (came DATE, went TIMESTAMP(0));
CREATE SNAPSHOT visits AS SELECT * FROM visit;
ALTER TABLE visit ALTER COLUMN came TYPE TIMESTAMP;
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a type for column came that is not of its kind and at least as large
ALTER TABLE visit ALTER COLUMN went TYPE TIMESTAMP(6);
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a type for column went that is not of its kind and at least as large
INSERT visit VALUES ('19960102131415000000', '19960102141516123456');
> INSERT 1
REFRESH SNAPSHOT visits;
> REFRESH SNAPSHOT 1
SELECT * FROM visits;
> 1996-01-02-13.14.15.000000 | 1996-01-02-14.15.16.123456

-- A snapshot with names of its own is filled by position, and says so if that crosses the names.
CREATE TABLE span (low FIXED(2), high FIXED(2));
CREATE SNAPSHOT spans (low, high) AS SELECT * FROM span;
ALTER TABLE span ADD (step FIXED(2));
ALTER TABLE span DROP (low);
REFRESH SNAPSHOT spans;
> WARNING 01000: column high of the query goes into column low of dba.spans, which has its place

-- Those who were shown a column of a snapshot do not get the one that takes its place.
CREATE USER guest PASSWORD secret;
CREATE TABLE staff (n FIXED(2), room FIXED(2), desk FIXED(2));
INSERT staff VALUES (1, 2, 3);
> INSERT 1
CREATE SNAPSHOT roster AS SELECT * FROM staff;
> CREATE SNAPSHOT 1
CREATE VIEW desks AS SELECT n, desk FROM roster;
GRANT SELECT (room) ON roster TO guest;
ALTER TABLE staff ADD (pay FIXED(4), bonus FIXED(4));
ALTER TABLE staff DROP (room, desk);
REFRESH SNAPSHOT roster;
> REFRESH SNAPSHOT 1
> WARNING 00000: view dba.desks loses its column desk
SELECT * FROM desks;
> 1

-- Nor do the statistics count the values of a column that the user may not read.
CREATE INDEX by_n ON staff (n);
CREATE INDEX by_pay ON staff (pay);
GRANT SELECT (n) ON staff TO guest;
COMMIT;
\session guest guest
SET SQLMODE ADABAS_D;
SELECT pay FROM roster;
> ERROR 42501: user guest has no SELECT privilege on dba.roster
SELECT indexname FROM indexstatistics WHERE tablename = 'STAFF';
> BY_N
