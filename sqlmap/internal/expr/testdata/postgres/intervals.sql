SET SQLMODE POSTGRES;
SELECT interval '36 hours', interval '1 year 2 days', interval '-1 day', interval '1 day -1 hour', interval '-1 mon 2 days', interval '-1 day 02:03:04', interval '0';
> 36:00:00 | 1 year 2 days | -1 days | 1 day -01:00:00 | -1 mons +2 days | -1 days +02:03:04 | 00:00:00
SELECT interval '1.5 years', interval '1.55 years', interval '1.75 months', interval '1.5 weeks', interval '0.5 days', interval '-1.5 days', interval '1.5 ms';
> 1 year 6 mons | 1 year 7 mons | 1 mon 22 days 12:00:00 | 10 days 12:00:00 | 12:00:00 | -1 days -12:00:00 | 00:00:00.0015
SELECT interval '@ 1 day 2 hours ago', interval '1-2', interval '-1-2', interval '3 4:05:06.789', interval '100:00', interval '02:03.5', interval '10', interval '1d 2h 3m 4s';
> -1 days -02:00:00 | 1 year 2 mons | -1 years -2 mons | 3 days 04:05:06.789 | 100:00:00 | 00:02:03.5 | 00:00:10 | 1 day 02:03:04
SELECT interval '2 millennia 1 century 1 decade', interval '3 days 0.000000 seconds', interval '1 days 3600 seconds 5 microseconds', interval '1 mon, 2 secs';
> 2110 years | 3 days | 1 day 01:00:00.000005 | 1 mon 00:00:02
SELECT interval 'P1Y2M3DT4H5M6.5S', interval 'P2W', interval 'PT-90M', interval 'P0001-02-03T04:05:06', interval 'P-1DT0.5H';
> 1 year 2 mons 3 days 04:05:06.5 | 14 days | -01:30:00 | 1 year 2 mons 3 days 04:05:06 | -1 days +00:30:00
SELECT interval '9223372036854775807 microseconds', interval '2147483647 days', interval '-2562047788:00:54.775807', interval '178956970 years 7 months';
> 2562047788:00:54.775807 | 2147483647 days | -2562047788:00:54.775807 | 178956970 years 7 mons
SELECT interval 'P';
> ERROR 22007: "P" is not a valid INTERVAL
SELECT interval '1 fortnight';
> ERROR 22007: "1 fortnight" is not a valid INTERVAL
SELECT interval '';
> ERROR 22007: "" is not a valid INTERVAL
SELECT interval '2147483647 days' + interval '1 day';
> ERROR 22008: the interval is out of range
SELECT interval '1 day' = interval '24 hours', interval '1 mon' = interval '30 days', interval '1 day -1 sec' < interval '24 hours', interval '1.2345 s'::interval(2), interval '-1.5 s'::interval(0);
> true | true | true | 00:00:01.23 | -00:00:02
SELECT interval '20 hours' + interval '20 hours', interval '1 day' - interval '1 hour', -interval '1 mon -1 day', interval '20 hours' * 2, 1.5 * interval '1 mon 1 day 1 hour';
> 40:00:00 | 1 day -01:00:00 | -1 mons +1 day | 40:00:00 | 1 mon 16 days 13:30:00
SELECT interval '1 day' / 3, interval '1 mon' / 7, interval '3 mons' / 3, interval '1 year 41 days 360:00' * 0.3, interval '-41 mon 12 days -360:00' / 10;
> 08:00:00 | 4 days 06:51:25.6896 | 1 mon | 3 mons 30 days 115:12:00 | -4 mons -2 days -31:12:00
SELECT timestamp '2024-03-03 01:00' - timestamp '2024-03-01', timestamp '2024-03-01' - timestamp '2024-03-03 01:00', time '01:00' - time '23:00', time '23:00'::interval, interval '25:30'::time;
> 2 days 01:00:00 | -2 days -01:00:00 | -22:00:00 | 23:00:00 | 01:30:00
SELECT justify_hours(interval '1 day -49 hours'), justify_days(interval '1 mon -65 days'), justify_interval(interval '1 mon -1 hour'), justify_interval(interval '-35 days 49 hours');
> -1 days -01:00:00 | -1 mons -5 days | 29 days 23:00:00 | -1 mons -2 days -23:00:00
SELECT make_interval(1, 2, 3, 4, 5, 6, 7.5), make_interval(), make_interval(0, 0, 0, 0, 100);
> 1 year 2 mons 25 days 05:06:07.5 | 00:00:00 | 100:00:00
SELECT extract(hour FROM i), extract(day FROM i), extract(month FROM i), extract(year FROM i), extract(quarter FROM i), extract(decade FROM i), extract(epoch FROM i)::bigint
FROM (SELECT interval '25 years 7 months 40 days 36:15:10' AS i) x;
> 36 | 40 | 7 | 25 | 3 | 2 | 810670510
SELECT date_trunc('hour', i), date_trunc('day', i), date_trunc('quarter', i), date_trunc('decade', i), to_char(i, 'YYYY MM DD HH24:MI:SS HH12 MS') FROM (SELECT interval '25 years 7 months 40 days 36:15:10.25' AS i) x;
> 25 years 7 mons 40 days 36:00:00 | 25 years 7 mons 40 days | 25 years 6 mons | 20 years | 0025 07 40 36:15:10 12 250
SELECT sum(i), avg(i), min(i), max(i) FROM (VALUES (interval '20 hours'), ('1 mon'), ('21 hours'), (NULL)) v (i);
> 1 mon 41:00:00 | 10 days 13:40:00 | 20:00:00 | 1 mon
SELECT date '2024-01-31' + interval '1 mon 1 day', timestamp '2024-01-01' - interval '36 hours', time '23:00' + interval '1 day 2 hours';
> 2024-03-01 00:00:00 | 2023-12-30 12:00:00 | 01:00:00
SELECT make_interval(days => 3), make_interval(1, secs => 1.5, hours => 25);
> 3 days | 1 year 25:00:01.5
SELECT make_interval(days => 1, days => 2);
> ERROR 42601: make_interval takes each of these once: years, months, weeks, days, hours, mins, secs
