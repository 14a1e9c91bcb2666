CREATE TABLE t (s VARCHAR(20));
INSERT INTO t VALUES ('12'), ('x'), (NULL), ('99999'), ('2024-02-30'), ('2024-02-29');
> INSERT 6
SELECT TRY_CAST(s AS SMALLINT), TRY_CAST(s AS DATE), TRY_CAST(s AS DECIMAL(3,1)), TRY_CAST(s AS CHAR(1)) FROM t;
> 12 | NULL | 12.0 | 1
> NULL | NULL | NULL | x
> NULL | NULL | NULL | NULL
> NULL | NULL | NULL | 9
> NULL | NULL | NULL | 2
> NULL | 2024-02-29 | NULL | 2
SELECT TRY_CAST('x' AS INTEGER), TRY_CAST(1.5 AS INTEGER), TRY_CAST(-1 AS BINARY(8)), TRY_CAST('{1,x}' AS INTEGER[]), TRY_CAST('x' AS TIMESTAMPTZ);
> NULL | 2 | NULL | NULL | NULL
SELECT s FROM t WHERE TRY_CAST(s AS INTEGER) > 20;
> 99999
-- Only the conversion is tried, and it must be one that CAST knows.
SELECT TRY_CAST(1 / 0 AS INTEGER);
> ERROR 22012: division by zero
SELECT TRY_CAST(DATE '2024-01-01' AS INTEGER);
> ERROR 42846: DATE cannot be converted to INTEGER
SELECT 1 AS try_cast;
> 1

-- A time of day has no date, and dropping one is never silent.
CREATE TABLE clock (a NATURAL TIME, b TIME);
INSERT INTO clock (a) VALUES (TIMESTAMP '2024-02-29 12:30:00');
> INSERT 1
> WARNING 01S07: column "a" of clock: 2024-02-29 12:30:00 became 12:30:00, since NATURAL TIME has no date
INSERT INTO clock (b) VALUES ('2024-02-29 12:30:00');
> INSERT 1
> WARNING 01S07: 2024-02-29 12:30:00 became 12:30:00, since TIME has no date
INSERT INTO clock VALUES ('12:30:00.1', CAST(TIMESTAMP '2024-02-29 12:30:00' AS TIME));
> INSERT 1
SELECT * FROM clock;
> 12:30:00 | NULL
> NULL | 12:30:00
> 12:30:00.1 | 12:30:00

CREATE TABLE stamps (a TIMESTAMP(0), e ELAPSED TIME);
INSERT INTO stamps VALUES ('9999-12-31 23:59:59.999999', '100:00:00');
> INSERT 1
> WARNING 01S07: column "a" of stamps: 9999-12-31 23:59:59.999999 became 9999-12-31 23:59:59 to fit TIMESTAMP(0)
ALTER TABLE stamps ALTER COLUMN a TYPE TIMESTAMP(3);
SELECT a, e, e > TIME '23:00:00', CAST(e AS INTERVAL), typeof(COALESCE(e, TIME '1:00')) FROM stamps;
> 9999-12-31 23:59:59 | 100:00:00 | true | 4 days 04:00:00 | ELAPSED TIME
SELECT CAST(e AS TIME) FROM stamps;
> ERROR 22008: 100:00:00 is no time of day

-- The modes that were there before POSTGRES keep their meanings.
CREATE TABLE prices (price NUMERIC);
INSERT INTO prices VALUES (19.99);
> INSERT 1
> WARNING 01S07: column "price" of prices: 19.99 became 20 to fit NUMERIC(27,0)
SELECT price, typeof(now()) FROM prices;
> 20 | TIMESTAMP
SELECT 'a_b' LIKE 'a\_b', 'a\xb' LIKE 'a\_b';
> false | true
> WARNING 01000: the backslash in the pattern 'a\_b' matches a backslash, and escapes only in mode POSTGRES or with ESCAPE '\'
SELECT 'a_b' LIKE 'a\_b' ESCAPE '\', 'a\b' LIKE 'a\%' ESCAPE '', 'a\b' LIKE 'a\b';
> true | true | true
CREATE INDEX by_s ON t (s);
SELECT s FROM t WHERE s LIKE '12\%';
> SQLCODE 100
> WARNING 01000: the backslash in the pattern '12\%' matches a backslash, and escapes only in mode POSTGRES or with ESCAPE '\'
SELECT 'ab' LIKE 'a\b' ESCAPE '\';
> ERROR 22025: in the pattern "a\\b", \ must be followed by %, _ or itself
SELECT to_char(TIMESTAMP '2020-01-31 10:00', 'YYYY-MM-DDTHH24'), to_char(TIME '10:00', 'YYYY');
> 2020-01-31T10 | 1970
> WARNING 01000: in the template "YYYY-MM-DDTHH24", the letters "T" are no pattern, and are copied
> WARNING 01000: a time has no date, so the template "YYYY" shows 1970-01-01
SELECT to_date('05', 'RR');
> ERROR 22007: "05" does not match the template "RR"
SELECT to_date('0044 BC', 'YYYY BC');
> ERROR 22008: the result is outside the years 1 to 9999
SELECT to_number('123', '9V99');
> 123
> WARNING 01000: to_number does not follow the template "9V99"
SELECT to_number('12345', '99'), to_number('1.25', '9D9');
> 12345 | 1.25
> WARNING 01000: to_number reads all of "12345", which has more digits than the template "99"
> WARNING 01000: to_number reads all of "1.25", which has more digits than the template "9D9"
SELECT to_number('-1,234.5', 'S9G990.99'), to_number('12345');
> -1234.5 | 12345

-- Where text stood for an array, it still does.
INSERT INTO t VALUES (ARRAY[10, 9]);
> INSERT 1
SELECT s[2] + 1, array_length(s, 1), 9 = ANY (s), s = ARRAY[10, 9], length(ARRAY[1]) FROM t WHERE s LIKE '{%';
> 10 | 2 | true | true | 3
> WARNING 01000: an array is taken as a text, to match the values beside it
SELECT ARRAY['a'] || 'b c', ARRAY[1, DATE '2024-01-01'], typeof(ARRAY[1, 2]), array_lower('1 2'::int2vector, 1);
> {a,"b c"} | {1,2024-01-01} | INTEGER[] | 0
CREATE TABLE listed AS SELECT ARRAY[1, 2] AS a;
> CREATE TABLE AS 1
SELECT a, typeof(a) FROM listed;
> {1,2} | TEXT
SELECT array_agg(ARRAY[1]);
> {{1}}
