SET SQLMODE POSTGRES;
SET TIME ZONE 'Europe/Berlin';
SELECT '2024-07-01 12:00'::timestamptz, '2024-07-01T12:00Z'::timestamptz, '2024-07-01 12:00:00.5-0330'::timestamptz, '2024-07-01 12:00+5'::timestamptz;
> 2024-07-01 12:00:00+02 | 2024-07-01 14:00:00+02 | 2024-07-01 17:30:00.5+02 | 2024-07-01 09:00:00+02
SELECT '2024-07-01 12:00 America/New_York'::timestamptz, '2024-07-01 12:00 asia/tokyo'::timestamptz, '2024-07-01 12:00 PST'::timestamptz, '2024-07-01 12:00 CET'::timestamptz;
> 2024-07-01 18:00:00+02 | 2024-07-01 05:00:00+02 | 2024-07-01 22:00:00+02 | 2024-07-01 13:00:00+02
SELECT '2024-03-31 02:30'::timestamptz, '2024-10-27 02:30'::timestamptz, '1880-01-01 00:00Z'::timestamptz, 'epoch'::timestamptz;
> 2024-03-31 03:30:00+02 | 2024-10-27 02:30:00+01 | 1880-01-01 00:53:28+00:53:28 | 1970-01-01 01:00:00+01
SELECT '2024-07-01 12:00 Europe/London'::timestamp, '2024-07-01 12:00+16'::text;
> 2024-07-01 12:00:00 | 2024-07-01 12:00+16
SELECT '2024-07-01 12:00 Nowhere'::timestamptz;
> ERROR 22007: "2024-07-01 12:00 Nowhere" is not a valid TIMESTAMPTZ
SELECT timestamptz '2024-07-01 12:00Z' AT TIME ZONE 'America/New_York', timestamp '2024-07-01 12:00' AT TIME ZONE 'America/New_York';
> 2024-07-01 08:00:00 | 2024-07-01 18:00:00+02
SELECT timestamp '2024-01-01 12:00' AT TIME ZONE 'UTC' AT TIME ZONE 'Asia/Kolkata', '2024-01-01 12:00' AT TIME ZONE 'utc', date '2024-01-01' AT TIME ZONE 'UTC';
> 2024-01-01 17:30:00 | 2024-01-01 11:00:00 | 2023-12-31 23:00:00
SELECT t AT TIME ZONE '+03', t AT TIME ZONE 'UTC+3', t AT TIME ZONE '-03:30', t AT TIME ZONE INTERVAL '03:00', t AT TIME ZONE 'CET', t AT TIME ZONE 'Etc/GMT+3', timezone('EST', t)
FROM (SELECT timestamptz '2024-07-01 12:00Z' AS t) x;
> 2024-07-01 09:00:00 | 2024-07-01 09:00:00 | 2024-07-01 15:30:00 | 2024-07-01 15:00:00 | 2024-07-01 13:00:00 | 2024-07-01 09:00:00 | 2024-07-01 07:00:00
SELECT timestamptz '2024-07-01 12:00Z' AT TIME ZONE 'UTC' + interval '1 hour', (timestamptz '2024-07-01 23:00Z' AT TIME ZONE 'Asia/Tokyo')::date, NULL AT TIME ZONE 'UTC';
> 2024-07-01 13:00:00 | 2024-07-02 | NULL
SELECT now() AT TIME ZONE 'Mars/Olympus';
> ERROR 22023: there is no time zone "Mars/Olympus"
SELECT now() AT TIME ZONE '../../etc/passwd';
> ERROR 22023: there is no time zone "../../etc/passwd"
SELECT t + interval '1 day', t + interval '24 hours', t + interval '1 month 1 day 1 hour', t - interval '-1 day', t + interval '1 day' - t
FROM (SELECT timestamptz '2024-03-30 12:00' AS t) x;
> 2024-03-31 12:00:00+02 | 2024-03-31 13:00:00+02 | 2024-05-01 13:00:00+02 | 2024-03-31 12:00:00+02 | 23:00:00
SELECT timestamptz '2024-03-31 12:00' - timestamp '2024-03-30 12:00', timestamptz '2024-03-31 12:00' - date '2024-03-31', age(timestamptz '2024-03-31 12:00', '2023-01-15');
> 23:00:00 | 11:00:00 | 1 year 2 mons 16 days 12:00:00
SELECT timestamptz '2024-07-01 12:00Z' = timestamp '2024-07-01 14:00', timestamptz '2024-06-30 22:00Z' = date '2024-07-01', coalesce(timestamp '2024-07-01 14:00', now());
> true | true | 2024-07-01 14:00:00+02
SELECT date_trunc('day', t), date_trunc('hour', t), date_trunc('week', t), date_trunc('day', t, 'Asia/Tokyo'), date_trunc('millennium', t) FROM (SELECT timestamptz '2024-10-27 00:30Z' AS t) x;
> 2024-10-27 00:00:00+02 | 2024-10-27 02:00:00+02 | 2024-10-21 00:00:00+02 | 2024-10-26 17:00:00+02 | 2001-01-01 00:00:00+01
SELECT date_bin('15 minutes', timestamptz '2024-07-01 12:44:17', '2001-01-01'), date_bin('1 day 2 hours', timestamp '1999-07-01 12:44:17', timestamp '2001-01-01');
> 2024-07-01 12:30:00+02 | 1999-06-30 16:00:00
SELECT date_bin('1 month', now(), now());
> ERROR 0A000: the stride 1 mon has months, whose length varies
SELECT extract(hour FROM t), extract(timezone FROM t), extract(epoch FROM t)::bigint, to_char(t, 'YYYY-MM-DD HH24:MI TZ OF') FROM (SELECT timestamptz '2024-07-01 12:00Z' AS t) x;
> 14 | 7200 | 1719835200 | 2024-07-01 14:00 CEST +02
SELECT make_timestamptz(2024, 7, 1, 12, 0, 1.5), make_timestamptz(2024, 7, 1, 12, 0, 0, 'America/New_York'), make_timestamptz(2024, 7, 1, 12, 0, 0, '+05'), to_timestamp(0);
> 2024-07-01 12:00:01.5+02 | 2024-07-01 18:00:00+02 | 2024-07-01 09:00:00+02 | 1970-01-01 01:00:00+01
SELECT '12:30:00.5+05:30'::timetz, '12:30 UTC'::time with time zone, timestamptz '2024-07-01 12:00Z'::timetz, '12:30-03'::timetz::time, '12:30:00.56+01'::timetz(1);
> 12:30:00.5+05:30 | 12:30:00+00 | 14:00:00+02 | 12:30:00 | 12:30:00.6+01
SELECT timetz '12:00+01' AT TIME ZONE 'UTC', timetz '23:00+01' + interval '2 hours', timetz '12:00+01' = timetz '11:00+00', timetz '12:00+01' < timetz '11:00+00', extract(timezone_hour FROM timetz '12:00-03');
> 11:00:00+00 | 01:00:00+01 | false | true | -3
SELECT g FROM generate_series(timestamptz '2024-03-30', '2024-04-01', '1 day') g;
> 2024-03-30 00:00:00+01
> 2024-03-31 00:00:00+01
> 2024-04-01 00:00:00+02
SELECT g FROM generate_series(date '2024-01-31', date '2024-04-30', interval '1 month') g;
> 2024-01-31 00:00:00+01
> 2024-02-29 00:00:00+01
> 2024-03-29 00:00:00+01
> 2024-04-29 00:00:00+02
SELECT g FROM generate_series(timestamp '2024-01-01 02:00', '2024-01-01', '-45 minutes') g;
> 2024-01-01 02:00:00
> 2024-01-01 01:15:00
> 2024-01-01 00:30:00
SELECT generate_series(1, 2, 0.5);
> 1
> 1.5
> 2.0
SELECT g FROM generate_series(now(), now(), '0') g;
> ERROR 22023: the step of a series cannot be 0
SELECT 'infinity'::date, '-infinity'::timestamp, 'Infinity'::timestamptz, 'infinity'::date::timestamptz, '-infinity'::timestamptz::date;
> infinity | -infinity | infinity | infinity | -infinity
SELECT now() < 'infinity', date '0001-01-01' > '-infinity', isfinite(date 'infinity'), isfinite(now()), date 'infinity' = timestamp 'infinity';
> true | true | false | true | true
SELECT date 'infinity' + 1, timestamp '-infinity' + interval '1 year', timestamptz 'infinity' - interval '1 day', date_trunc('day', timestamptz 'infinity'), timestamptz 'infinity' AT TIME ZONE 'UTC';
> infinity | -infinity | infinity | infinity | infinity
SELECT date 'infinity' - date '2024-01-01';
> ERROR 22008: - does not apply to the DATE infinity
SET TIME ZONE INTERVAL '+05:30' HOUR TO MINUTE;
SELECT timestamptz '2024-07-01 12:00Z', current_setting('timezone');
> 2024-07-01 17:30:00+05:30 | <+05:30>-05:30
SET TIME ZONE 'GMT-02:00';
SELECT timestamptz '2024-07-01 12:00Z';
> 2024-07-01 14:00:00+02
SET TIME ZONE 'america/argentina/buenos_aires';
SELECT timestamptz '2024-07-01 12:00Z', current_setting('timezone');
> 2024-07-01 09:00:00-03 | America/Argentina/Buenos_Aires
CREATE TABLE ends (z timestamptz);
INSERT INTO ends VALUES ('0001-01-01 00:00Z'), ('9999-12-31 23:59:59Z');
> INSERT 2
SELECT z, z::text::timestamptz = z FROM ends ORDER BY z;
> 0001-12-31 20:06:12-03:53:48 BC | true
> 9999-12-31 20:59:59-03 | true
SET TIME ZONE 'Asia/Tokyo';
SELECT z, z::text::timestamptz = z FROM ends ORDER BY z;
> 0001-01-01 09:18:59+09:18:59 | true
> 10000-01-01 08:59:59+09 | true
SELECT date_trunc('month', date '2024-07-15'), '2024-07-15 12:00'::date, pg_typeof(current_time), pg_typeof(localtime(0)), pg_typeof(date_part('year', now()));
> 2024-07-01 00:00:00+09 | 2024-07-15 | time with time zone | time without time zone | double precision
SELECT round(extract(year FROM date '2024-07-15') / 16, 1), extract(second FROM time '01:02:03'), extract(epoch FROM date '2024-07-15'), extract(milliseconds FROM interval '1.5 s'), date_part('second', time '01:02:03.5');
> 126.5 | 3.000000 | 1721001600 | 1500.000 | 3.5
SELECT pg_typeof(g), pg_typeof(sum(g::bigint)), pg_typeof(sum(g)), sum(9223372036854775807) FROM generate_series(1, 1) g, generate_series(1, 2) h GROUP BY g;
> integer | numeric | bigint | 18446744073709551614
BEGIN;
CREATE TABLE stamps (z timestamptz DEFAULT now());
INSERT INTO stamps DEFAULT VALUES;
> INSERT 1
SELECT z = now(), z = transaction_timestamp(), z < statement_timestamp() FROM stamps;
> true | true | true
COMMIT;
SELECT z < now() FROM stamps;
> true
