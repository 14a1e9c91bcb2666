SET SQLMODE POSTGRES;
SET timezone = 'Europe/Berlin';
SELECT CAST('2020-01-01 10:00:00.7' AS TIMESTAMP(0)), TIMESTAMP '2020-12-31 23:59:59.96'::timestamp(1), '10:00:00.12345'::time(3), '10:00:00.5'::time(0);
> 2020-01-01 10:00:01 | 2021-01-01 00:00:00 | 10:00:00.123 | 10:00:01
CREATE TABLE t (s TIMESTAMP(0), m TIMESTAMP(3), c TIME(2), w TIME(0));
INSERT INTO t VALUES ('2020-01-01 10:00:00.7', '2020-01-01 10:00:00.7004', '10:00:00.126', '10:00:00.6');
> INSERT 1
> WARNING 01S07: column "s" of t: 2020-01-01 10:00:00.7 became 2020-01-01 10:00:01 to fit TIMESTAMP(0)
> WARNING 01S07: column "m" of t: 2020-01-01 10:00:00.7004 became 2020-01-01 10:00:00.7 to fit TIMESTAMP(3)
> WARNING 01S07: column "c" of t: 10:00:00.126 became 10:00:00.13 to fit TIME(2)
> WARNING 01S07: column "w" of t: 10:00:00.6 became 10:00:01 to fit TIME(0)
SELECT * FROM t;
> 2020-01-01 10:00:01 | 2020-01-01 10:00:00.7 | 10:00:00.13 | 10:00:01
CREATE INDEX by_m ON t (m);
SELECT COUNT(*) FROM t WHERE m::timestamp(0) = '2020-01-01 10:00:01';
> 1
SELECT COUNT(*) FROM t WHERE s = '2020-01-01 10:00:00.7' OR s IN ('2020-01-01 10:00:00.8', '2020-01-01 10:00:00.9');
> 0
SELECT COALESCE(NULLIF(s, s), m) FROM t;
> 2020-01-01 10:00:00.7
SELECT format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = 't'::regclass AND attnum > 0 ORDER BY attnum;
> timestamp(0) without time zone
> timestamp(3) without time zone
> time(2) without time zone
> time(0) without time zone
SELECT current_timestamp(0) = date_trunc('second', current_timestamp(0)), localtimestamp(0)::text NOT LIKE '%.%';
> true | true

SELECT now()::text ~ '\+0[12]$', localtimestamp::text ~ '\+', now() = localtimestamp, now() - now(), extract(timezone FROM now()) IN (3600, 7200);
> true | false | true | 00:00:00 | true
SELECT '2024-01-01 10:00'::timestamptz, '2024-07-01 10:00Z'::timestamptz, TIMESTAMP WITH TIME ZONE '2024-07-01 23:30-01'::date, '2024-07-01 10:00:00.6Z'::timestamptz(0);
> 2024-01-01 10:00:00+01 | 2024-07-01 12:00:00+02 | 2024-07-02 | 2024-07-01 12:00:01+02
SELECT to_timestamp(0), extract(epoch FROM to_timestamp(86400))::int, to_timestamp('2024-06-01 10', 'YYYY-MM-DD HH24');
> 1970-01-01 01:00:00+01 | 86400 | 2024-06-01 10:00:00+02
SELECT z + INTERVAL '1 day', z + INTERVAL '20 hours', z - INTERVAL '6 months', date_trunc('month', z + INTERVAL '2 days') FROM (SELECT '2024-03-30 12:00'::timestamptz AS z) q;
> 2024-03-31 12:00:00+02 | 2024-03-31 09:00:00+02 | 2023-09-30 12:00:00+02 | 2024-04-01 00:00:00+02
SELECT '2024-03-31 12:00'::timestamptz - '2024-03-31 00:00'::timestamptz, date_trunc('hour', '2024-10-27 00:30Z'::timestamptz);
> 11:00:00 | 2024-10-27 02:00:00+02
SELECT '2024-10-27 00:45Z'::timestamptz < '2024-10-27 01:15Z'::timestamptz, '2024-01-01 09:00Z'::timestamptz = TIMESTAMP '2024-01-01 10:00';
> true | true
SELECT to_char('2024-07-01 10:00Z'::timestamptz, 'HH24 TZ tz OF TZH:TZM');
> 12 CEST cest +02 +02:00
SELECT COUNT(*) FROM t WHERE m < now() - INTERVAL '1 day' AND s = '2020-01-01 09:00:01Z'::timestamptz;
> 1

SELECT DATE '2024-01-31' + INTERVAL '1 month', DATE '2024-03-01' - DATE '2024-02-01', TIME '23:00' + INTERVAL '2 hours', age(DATE '2024-03-01', DATE '2023-01-31');
> 2024-02-29 00:00:00 | 29 | 01:00:00 | 1 year 1 mon 1 day
SELECT extract(week FROM DATE '2021-01-03'), extract(dow FROM DATE '2021-01-03'), extract(century FROM DATE '2000-12-31'), date_trunc('week', TIMESTAMP '1960-01-01 10:00');
> 53 | 0 | 20 | 1959-12-28 00:00:00
SELECT TIMESTAMP(0) '2020-01-01 10:00:00.7', TIME(1) WITHOUT TIME ZONE '10:00:00.26';
> 2020-01-01 10:00:01 | 10:00:00.3

-- A constant beside a rounded timestamp keeps its own digits.
SELECT TIMESTAMP(0) '2020-01-01 10:00:00' UNION ALL SELECT '2020-01-01 10:00:00.7' ORDER BY 1;
> 2020-01-01 10:00:00
> 2020-01-01 10:00:00.7
SELECT TIMESTAMPTZ '2020-01-01 10:00+01' = TIMESTAMPTZ '2020-01-01 09:00Z';
> true

-- A TIME column keeps its fractions.
CREATE TABLE laps (finish TIME);
INSERT INTO laps VALUES ('10:00:00.7');
> INSERT 1
CREATE TABLE later AS SELECT finish + INTERVAL '0.01 second' AS finish FROM laps;
> CREATE TABLE AS 1
SELECT laps.finish, later.finish FROM laps, later;
> 10:00:00.7 | 10:00:00.71
