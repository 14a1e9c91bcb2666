SET SQLMODE POSTGRES;
SET TIME ZONE 'Europe/Berlin';
CREATE TABLE timestamptzs (id int, k timestamptz PRIMARY KEY, v timestamptz, UNIQUE (id, v));
INSERT INTO timestamptzs (id, k) VALUES (1, '2024-10-27 00:30Z'), (2, '2024-10-27 01:15Z'), (3, '2024-10-27 00:45Z'), (4, '0001-01-02 00:00Z'), (5, '9999-12-31 12:00:00.999999Z'), (6, '1970-01-01 00:00Z');
> INSERT 6
UPDATE timestamptzs SET v = k WHERE id > 1;
> UPDATE 5
SELECT id, k, v FROM timestamptzs ORDER BY k;
> 4 | 0001-01-02 00:53:28+00:53:28 | 0001-01-02 00:53:28+00:53:28
> 6 | 1970-01-01 01:00:00+01 | 1970-01-01 01:00:00+01
> 1 | 2024-10-27 02:30:00+02 | NULL
> 3 | 2024-10-27 02:45:00+02 | 2024-10-27 02:45:00+02
> 2 | 2024-10-27 02:15:00+01 | 2024-10-27 02:15:00+01
> 5 | 9999-12-31 13:00:00.999999+01 | 9999-12-31 13:00:00.999999+01
SELECT (SELECT sum(1 << id) FROM timestamptzs WHERE k = '2024-10-27 02:45+02'), (SELECT sum(1 << id) FROM timestamptzs WHERE k <> '2024-10-27 02:45+02'), (SELECT sum(1 << id) FROM timestamptzs WHERE k < '2024-10-27 02:45+02'), (SELECT sum(1 << id) FROM timestamptzs WHERE k <= '2024-10-27 02:45+02'), (SELECT sum(1 << id) FROM timestamptzs WHERE k > '2024-10-27 02:45+02'), (SELECT sum(1 << id) FROM timestamptzs WHERE k >= '2024-10-27 02:45+02');
> 8 | 118 | 82 | 90 | 36 | 44
SELECT (SELECT sum(1 << id) FROM timestamptzs WHERE v = '2024-10-27 02:45+02'), (SELECT sum(1 << id) FROM timestamptzs WHERE v <> '2024-10-27 02:45+02'), (SELECT sum(1 << id) FROM timestamptzs WHERE v < '2024-10-27 02:45+02'), (SELECT sum(1 << id) FROM timestamptzs WHERE v <= '2024-10-27 02:45+02'), (SELECT sum(1 << id) FROM timestamptzs WHERE v > '2024-10-27 02:45+02'), (SELECT sum(1 << id) FROM timestamptzs WHERE v >= '2024-10-27 02:45+02');
> 8 | 116 | 80 | 88 | 36 | 44
SELECT count(*), count(DISTINCT a.v) FROM timestamptzs a JOIN timestamptzs b ON a.v = b.k WHERE b.k IN (SELECT v FROM timestamptzs) OR a.v IN ('2024-10-27 02:45+02', '2024-10-27 00:30Z');
> 5 | 5
SELECT k FROM timestamptzs WHERE id = 4 AND v = '0001-01-02 00:00Z';
> 0001-01-02 00:53:28+00:53:28
INSERT INTO timestamptzs (id, k) VALUES (9, '0001-01-02 00:00Z');
> ERROR 23505: duplicate key (k) violates unique constraint "timestamptzs_pkey" of timestamptzs: duplicate value 0001-01-02 00:00:00 of the unique descriptor k (AB): the record with ISN 4 has it already
CREATE TABLE timetzs (id int, k timetz PRIMARY KEY, v timetz, UNIQUE (id, v));
INSERT INTO timetzs (id, k) VALUES (1, '12:00+01'), (2, '11:00+00'), (3, '00:00+00'), (4, '00:30+05:30'), (5, '23:59:59.999999-12'), (6, '10:00-01');
> INSERT 6
UPDATE timetzs SET v = k WHERE id > 1;
> UPDATE 5
SELECT id, k, v FROM timetzs ORDER BY k;
> 4 | 00:30:00+05:30 | 00:30:00+05:30
> 3 | 00:00:00+00 | 00:00:00+00
> 1 | 12:00:00+01 | NULL
> 2 | 11:00:00+00 | 11:00:00+00
> 6 | 10:00:00-01 | 10:00:00-01
> 5 | 23:59:59.999999-12 | 23:59:59.999999-12
SELECT (SELECT sum(1 << id) FROM timetzs WHERE k = '11:00+00'), (SELECT sum(1 << id) FROM timetzs WHERE k <> '11:00+00'), (SELECT sum(1 << id) FROM timetzs WHERE k < '11:00+00'), (SELECT sum(1 << id) FROM timetzs WHERE k <= '11:00+00'), (SELECT sum(1 << id) FROM timetzs WHERE k > '11:00+00'), (SELECT sum(1 << id) FROM timetzs WHERE k >= '11:00+00');
> 4 | 122 | 26 | 30 | 96 | 100
SELECT (SELECT sum(1 << id) FROM timetzs WHERE v = '11:00+00'), (SELECT sum(1 << id) FROM timetzs WHERE v <> '11:00+00'), (SELECT sum(1 << id) FROM timetzs WHERE v < '11:00+00'), (SELECT sum(1 << id) FROM timetzs WHERE v <= '11:00+00'), (SELECT sum(1 << id) FROM timetzs WHERE v > '11:00+00'), (SELECT sum(1 << id) FROM timetzs WHERE v >= '11:00+00');
> 4 | 120 | 24 | 28 | 96 | 100
SELECT count(*), count(DISTINCT a.v) FROM timetzs a JOIN timetzs b ON a.v = b.k WHERE b.k IN (SELECT v FROM timetzs) OR a.v IN ('11:00+00', '12:00+01');
> 5 | 5
SELECT k FROM timetzs WHERE id = 4 AND v = '00:30+05:30';
> 00:30:00+05:30
INSERT INTO timetzs (id, k) VALUES (9, '00:30+05:30');
> ERROR 23505: duplicate key (k) violates unique constraint "timetzs_pkey" of timetzs: duplicate value "\x1f94:81999.9999999801~ 00:30:00+05:30" of the unique descriptor k (AB): the record with ISN 4 has it already
CREATE TABLE intervals (id int, k interval PRIMARY KEY, v interval, UNIQUE (id, v));
INSERT INTO intervals (id, k) VALUES (1, '1 day'), (2, '-1 mon 2 days'), (3, '0'), (4, '25:00:00.000001'), (5, '-00:00:00.5'), (6, '178956970 years 7 mons 2147483647 days');
> INSERT 6
UPDATE intervals SET v = k WHERE id > 1;
> UPDATE 5
SELECT id, k, v FROM intervals ORDER BY k;
> 2 | -1 mons +2 days | -1 mons +2 days
> 5 | -00:00:00.5 | -00:00:00.5
> 3 | 00:00:00 | 00:00:00
> 1 | 1 day | NULL
> 4 | 25:00:00.000001 | 25:00:00.000001
> 6 | 178956970 years 7 mons 2147483647 days | 178956970 years 7 mons 2147483647 days
SELECT (SELECT sum(1 << id) FROM intervals WHERE k = '24 hours'), (SELECT sum(1 << id) FROM intervals WHERE k <> '24 hours'), (SELECT sum(1 << id) FROM intervals WHERE k < '24 hours'), (SELECT sum(1 << id) FROM intervals WHERE k <= '24 hours'), (SELECT sum(1 << id) FROM intervals WHERE k > '24 hours'), (SELECT sum(1 << id) FROM intervals WHERE k >= '24 hours');
> 2 | 124 | 44 | 46 | 80 | 82
SELECT (SELECT sum(1 << id) FROM intervals WHERE v = '24 hours'), (SELECT sum(1 << id) FROM intervals WHERE v <> '24 hours'), (SELECT sum(1 << id) FROM intervals WHERE v < '24 hours'), (SELECT sum(1 << id) FROM intervals WHERE v <= '24 hours'), (SELECT sum(1 << id) FROM intervals WHERE v > '24 hours'), (SELECT sum(1 << id) FROM intervals WHERE v >= '24 hours');
> NULL | 124 | 44 | 44 | 80 | 80
SELECT count(*), count(DISTINCT a.v) FROM intervals a JOIN intervals b ON a.v = b.k WHERE b.k IN (SELECT v FROM intervals) OR a.v IN ('24 hours', '1 day');
> 5 | 5
SELECT k FROM intervals WHERE id = 4 AND v = '25:00:00.000001';
> 25:00:00.000001
INSERT INTO intervals (id, k) VALUES (9, '25:00:00.000001');
> ERROR 23505: duplicate key (k) violates unique constraint "intervals_pkey" of intervals: two rows have (INTERVAL '25:00:00.000001')
CREATE TABLE byteas (id int, k bytea PRIMARY KEY, v bytea, UNIQUE (id, v));
INSERT INTO byteas (id, k) VALUES (1, '\x'), (2, '\x00'), (3, '\x0000ff'), (4, '\x61'), (5, '\x6120'), (6, '\x6100');
> INSERT 6
UPDATE byteas SET v = k WHERE id > 1;
> UPDATE 5
SELECT id, k, v FROM byteas ORDER BY k;
> 1 | \x | NULL
> 2 | \x00 | \x00
> 3 | \x0000ff | \x0000ff
> 4 | \x61 | \x61
> 6 | \x6100 | \x6100
> 5 | \x6120 | \x6120
SELECT (SELECT sum(1 << id) FROM byteas WHERE k = '\x61'), (SELECT sum(1 << id) FROM byteas WHERE k <> '\x61'), (SELECT sum(1 << id) FROM byteas WHERE k < '\x61'), (SELECT sum(1 << id) FROM byteas WHERE k <= '\x61'), (SELECT sum(1 << id) FROM byteas WHERE k > '\x61'), (SELECT sum(1 << id) FROM byteas WHERE k >= '\x61');
> 16 | 110 | 14 | 30 | 96 | 112
SELECT (SELECT sum(1 << id) FROM byteas WHERE v = '\x61'), (SELECT sum(1 << id) FROM byteas WHERE v <> '\x61'), (SELECT sum(1 << id) FROM byteas WHERE v < '\x61'), (SELECT sum(1 << id) FROM byteas WHERE v <= '\x61'), (SELECT sum(1 << id) FROM byteas WHERE v > '\x61'), (SELECT sum(1 << id) FROM byteas WHERE v >= '\x61');
> 16 | 108 | 12 | 28 | 96 | 112
SELECT count(*), count(DISTINCT a.v) FROM byteas a JOIN byteas b ON a.v = b.k WHERE b.k IN (SELECT v FROM byteas) OR a.v IN ('\x61', '\x');
> 5 | 5
SELECT k FROM byteas WHERE id = 4 AND v = '\x61';
> \x61
INSERT INTO byteas (id, k) VALUES (9, '\x61');
> ERROR 23505: duplicate key (k) violates unique constraint "byteas_pkey" of byteas: duplicate value "61" of the unique descriptor k (AB): the record with ISN 4 has it already
CREATE TABLE uuids (id int, k uuid PRIMARY KEY, v uuid, UNIQUE (id, v));
INSERT INTO uuids (id, k) VALUES (1, '00000000-0000-0000-0000-000000000000'), (2, '00000000-0000-0000-0000-000000000120'), (3, 'ffffffff-ffff-ffff-ffff-ffffffffffff'), (4, '20202020-2020-2020-2020-202020202020'), (5, '0a000000-0000-0000-0000-000000000000'), (6, '00ff0000-0000-0000-0000-000000000000');
> INSERT 6
UPDATE uuids SET v = k WHERE id > 1;
> UPDATE 5
SELECT id, k, v FROM uuids ORDER BY k;
> 1 | 00000000-0000-0000-0000-000000000000 | NULL
> 2 | 00000000-0000-0000-0000-000000000120 | 00000000-0000-0000-0000-000000000120
> 6 | 00ff0000-0000-0000-0000-000000000000 | 00ff0000-0000-0000-0000-000000000000
> 5 | 0a000000-0000-0000-0000-000000000000 | 0a000000-0000-0000-0000-000000000000
> 4 | 20202020-2020-2020-2020-202020202020 | 20202020-2020-2020-2020-202020202020
> 3 | ffffffff-ffff-ffff-ffff-ffffffffffff | ffffffff-ffff-ffff-ffff-ffffffffffff
SELECT (SELECT sum(1 << id) FROM uuids WHERE k = '0a000000-0000-0000-0000-000000000000'), (SELECT sum(1 << id) FROM uuids WHERE k <> '0a000000-0000-0000-0000-000000000000'), (SELECT sum(1 << id) FROM uuids WHERE k < '0a000000-0000-0000-0000-000000000000'), (SELECT sum(1 << id) FROM uuids WHERE k <= '0a000000-0000-0000-0000-000000000000'), (SELECT sum(1 << id) FROM uuids WHERE k > '0a000000-0000-0000-0000-000000000000'), (SELECT sum(1 << id) FROM uuids WHERE k >= '0a000000-0000-0000-0000-000000000000');
> 32 | 94 | 70 | 102 | 24 | 56
SELECT (SELECT sum(1 << id) FROM uuids WHERE v = '0a000000-0000-0000-0000-000000000000'), (SELECT sum(1 << id) FROM uuids WHERE v <> '0a000000-0000-0000-0000-000000000000'), (SELECT sum(1 << id) FROM uuids WHERE v < '0a000000-0000-0000-0000-000000000000'), (SELECT sum(1 << id) FROM uuids WHERE v <= '0a000000-0000-0000-0000-000000000000'), (SELECT sum(1 << id) FROM uuids WHERE v > '0a000000-0000-0000-0000-000000000000'), (SELECT sum(1 << id) FROM uuids WHERE v >= '0a000000-0000-0000-0000-000000000000');
> 32 | 92 | 68 | 100 | 24 | 56
SELECT count(*), count(DISTINCT a.v) FROM uuids a JOIN uuids b ON a.v = b.k WHERE b.k IN (SELECT v FROM uuids) OR a.v IN ('0a000000-0000-0000-0000-000000000000', '00000000-0000-0000-0000-000000000000');
> 5 | 5
SELECT k FROM uuids WHERE id = 4 AND v = '20202020-2020-2020-2020-202020202020';
> 20202020-2020-2020-2020-202020202020
INSERT INTO uuids (id, k) VALUES (9, '20202020-2020-2020-2020-202020202020');
> ERROR 23505: duplicate key (k) violates unique constraint "uuids_pkey" of uuids: duplicate value 0x20202020202020202020202020202020 of the unique descriptor k (AB): the record with ISN 4 has it already
CREATE TABLE numerics (id int, k numeric(38,10) PRIMARY KEY, v numeric(38,10), UNIQUE (id, v));
INSERT INTO numerics (id, k) VALUES (1, '0'), (2, '-9999999999999999999999999999.9999999999'), (3, '9999999999999999999999999999.9999999999'), (4, '1.5'), (5, '-0.00000000005'), (6, '10');
> INSERT 6
> WARNING 01S07: column "k" of numerics: -0.00000000005 became -0.0000000001 to fit NUMERIC(38,10)
UPDATE numerics SET v = k WHERE id > 1;
> UPDATE 5
SELECT id, k, v FROM numerics ORDER BY k;
> 2 | -9999999999999999999999999999.9999999999 | -9999999999999999999999999999.9999999999
> 5 | -0.0000000001 | -0.0000000001
> 1 | 0.0000000000 | NULL
> 4 | 1.5000000000 | 1.5000000000
> 6 | 10.0000000000 | 10.0000000000
> 3 | 9999999999999999999999999999.9999999999 | 9999999999999999999999999999.9999999999
SELECT (SELECT sum(1 << id) FROM numerics WHERE k = '1.50'), (SELECT sum(1 << id) FROM numerics WHERE k <> '1.50'), (SELECT sum(1 << id) FROM numerics WHERE k < '1.50'), (SELECT sum(1 << id) FROM numerics WHERE k <= '1.50'), (SELECT sum(1 << id) FROM numerics WHERE k > '1.50'), (SELECT sum(1 << id) FROM numerics WHERE k >= '1.50');
> 16 | 110 | 38 | 54 | 72 | 88
SELECT (SELECT sum(1 << id) FROM numerics WHERE v = '1.50'), (SELECT sum(1 << id) FROM numerics WHERE v <> '1.50'), (SELECT sum(1 << id) FROM numerics WHERE v < '1.50'), (SELECT sum(1 << id) FROM numerics WHERE v <= '1.50'), (SELECT sum(1 << id) FROM numerics WHERE v > '1.50'), (SELECT sum(1 << id) FROM numerics WHERE v >= '1.50');
> 16 | 108 | 36 | 52 | 72 | 88
SELECT count(*), count(DISTINCT a.v) FROM numerics a JOIN numerics b ON a.v = b.k WHERE b.k IN (SELECT v FROM numerics) OR a.v IN ('1.50', '0');
> 5 | 5
SELECT k FROM numerics WHERE id = 4 AND v = '1.5';
> 1.5000000000
INSERT INTO numerics (id, k) VALUES (9, '1.5');
> ERROR 23505: duplicate key (k) violates unique constraint "numerics_pkey" of numerics: duplicate value "01:1.5" of the unique descriptor k (AB): the record with ISN 4 has it already
CREATE TABLE float8s (id int, k float8 PRIMARY KEY, v float8, UNIQUE (id, v));
INSERT INTO float8s (id, k) VALUES (1, 'NaN'), (2, 'Infinity'), (3, '-Infinity'), (4, '0'), (5, '1.5'), (6, '-1e300');
> INSERT 6
UPDATE float8s SET v = k WHERE id > 1;
> UPDATE 5
SELECT id, k, v FROM float8s ORDER BY k;
> 3 | -Infinity | -Infinity
> 6 | -1e+300 | -1e+300
> 4 | 0 | 0
> 5 | 1.5 | 1.5
> 2 | Infinity | Infinity
> 1 | NaN | NULL
SELECT (SELECT sum(1 << id) FROM float8s WHERE k = 'Infinity'), (SELECT sum(1 << id) FROM float8s WHERE k <> 'Infinity'), (SELECT sum(1 << id) FROM float8s WHERE k < 'Infinity'), (SELECT sum(1 << id) FROM float8s WHERE k <= 'Infinity'), (SELECT sum(1 << id) FROM float8s WHERE k > 'Infinity'), (SELECT sum(1 << id) FROM float8s WHERE k >= 'Infinity');
> 4 | 122 | 120 | 124 | 2 | 6
SELECT (SELECT sum(1 << id) FROM float8s WHERE v = 'Infinity'), (SELECT sum(1 << id) FROM float8s WHERE v <> 'Infinity'), (SELECT sum(1 << id) FROM float8s WHERE v < 'Infinity'), (SELECT sum(1 << id) FROM float8s WHERE v <= 'Infinity'), (SELECT sum(1 << id) FROM float8s WHERE v > 'Infinity'), (SELECT sum(1 << id) FROM float8s WHERE v >= 'Infinity');
> 4 | 120 | 120 | 124 | NULL | 4
SELECT count(*), count(DISTINCT a.v) FROM float8s a JOIN float8s b ON a.v = b.k WHERE b.k IN (SELECT v FROM float8s) OR a.v IN ('Infinity', 'NaN');
> 5 | 5
SELECT k FROM float8s WHERE id = 4 AND v = '0';
> 0
INSERT INTO float8s (id, k) VALUES (9, '0');
> ERROR 23505: duplicate key (k) violates unique constraint "float8s_pkey" of float8s: duplicate value 0 of the unique descriptor k (AB): the record with ISN 4 has it already
SELECT min(k), max(k) FROM timestamptzs;
> 0001-01-02 00:53:28+00:53:28 | 9999-12-31 13:00:00.999999+01
SELECT k FROM timestamptzs WHERE k > timestamp '2024-10-27 02:00' AND k < 'infinity' OR k = date '1970-01-01' ORDER BY 1;
> 2024-10-27 02:15:00+01
> 9999-12-31 13:00:00.999999+01
SELECT k FROM timestamptzs WHERE k BETWEEN '-infinity' AND date '2000-01-01' GROUP BY k ORDER BY 1;
> 0001-01-02 00:53:28+00:53:28
> 1970-01-01 01:00:00+01
SELECT id, count(*) OVER (ORDER BY k RANGE '40 minutes' PRECEDING) FROM timestamptzs WHERE id < 4 ORDER BY id;
> 1 | 1
> 2 | 2
> 3 | 2
INSERT INTO timestamptzs VALUES (7, timestamp '2024-07-01 12:00', date '2024-07-01') RETURNING k, v;
> 2024-07-01 12:00:00+02 | 2024-07-01 00:00:00+02
SET TIME ZONE 'UTC';
SELECT k, v, k::date, extract(hour FROM k) FROM timestamptzs WHERE id = 7;
> 2024-07-01 10:00:00+00 | 2024-06-30 22:00:00+00 | 2024-07-01 | 10
CREATE TABLE copied AS SELECT t.k AS t, n.k AS n, b.k AS b, i.k AS i FROM timestamptzs t JOIN numerics n USING (id) JOIN byteas b USING (id) JOIN intervals i USING (id);
> CREATE TABLE AS 6
SELECT * FROM copied ORDER BY t;
> 0001-01-02 00:00:00+00 | 1.5000000000 | \x61 | 25:00:00.000001
> 1970-01-01 00:00:00+00 | 10.0000000000 | \x6100 | 178956970 years 7 mons 2147483647 days
> 2024-10-27 00:30:00+00 | 0.0000000000 | \x | 1 day
> 2024-10-27 00:45:00+00 | 9999999999999999999999999999.9999999999 | \x0000ff | 00:00:00
> 2024-10-27 01:15:00+00 | -9999999999999999999999999999.9999999999 | \x00 | -1 mons +2 days
> 9999-12-31 12:00:00.999999+00 | -0.0000000001 | \x6120 | -00:00:00.5
SELECT sum(k), sum(v * 2), round(avg(abs(k)), 10), max(k) + 1 FROM numerics;
> 11.4999999999 | 22.9999999998 | 3333333333333333333333333335.2500000000 | 10000000000000000000000000000.9999999999
INSERT INTO numerics (k) VALUES (1e28);
> ERROR 22003: column "k" of numerics: 10000000000000000000000000000 is out of range for NUMERIC(38,10)
CREATE TABLE widths (n numeric(20,2), t timestamptz(0), i interval(1));
INSERT INTO widths VALUES (-1.25, '2024-01-01 00:00:00.6Z', '1.25 s');
> INSERT 1
> WARNING 01S07: column "t" of widths: 2024-01-01 00:00:00.6+00 became 2024-01-01 00:00:01+00 to fit TIMESTAMPTZ(0)
> WARNING 01S07: column "i" of widths: 00:00:01.25 became 00:00:01.3 to fit INTERVAL(1)
SELECT * FROM widths;
> -1.25 | 2024-01-01 00:00:01+00 | 00:00:01.3
CREATE TABLE pets (id uuid PRIMARY KEY DEFAULT gen_random_uuid(), owner uuid REFERENCES uuids, tag bytea REFERENCES byteas, born timestamptz NOT NULL DEFAULT now(), label varchar(36));
INSERT INTO pets (owner, tag, label) VALUES ('00000000-0000-0000-0000-000000000000', '', gen_random_uuid()) RETURNING born <= now(), length(label);
> true | 36
INSERT INTO pets (tag) VALUES ('\x612020');
> ERROR 23503: byteas has no row with k = CAST('\x612020' AS BYTEA), to which foreign key "pets_tag_fkey" of pets refers
DELETE FROM uuids WHERE id = 1;
> ERROR 23503: pets still refers to the row of uuids with k = CAST('00000000-0000-0000-0000-000000000000' AS UUID), by foreign key "pets_owner_fkey"
CREATE TABLE notes (id int, a text NOT NULL, b varchar(5), c varchar, d varchar(100000), UNIQUE (id, b));
INSERT INTO notes VALUES (1, '', '', '', ''), (2, 'a  ', 'äöü  ', ' ', repeat('é', 99999) || ' '), (3, repeat('x', 3000000), NULL, NULL, NULL);
> INSERT 3
SELECT id, length(a), length(b), length(c), length(d), b IS NULL FROM notes ORDER BY id;
> 1 | 0 | 0 | 0 | 0 | false
> 2 | 3 | 5 | 1 | 100000 | false
> 3 | 3000000 | NULL | NULL | NULL | true
CREATE TABLE blobs (b bytea);
CREATE INDEX ON blobs (b);
INSERT INTO blobs SELECT decode(repeat('00', 2000) || g, 'hex') FROM generate_series(10, 12) g;
> INSERT 3
SELECT md5(b) FROM blobs WHERE b >= decode(repeat('00', 2000) || '11', 'hex') ORDER BY b;
> 53ea37553e207cda709cbe24265db657
> b687a7b27662f8668d83449043acb903
SET TIME ZONE 'Asia/Tokyo';
SELECT to_json(t), to_json(b), to_json(i), ARRAY[t], ARRAY[b], ARRAY[i], to_json(timestamptz 'infinity') FROM copied WHERE b = '\x61';
> "0001-01-02T09:18:59+09:18:59" | "\\x61" | "25:00:00.000001" | {"0001-01-02 09:18:59+09:18:59"} | {"\\x61"} | {25:00:00.000001} | "infinity"
SELECT count(*) FROM timestamptzs WHERE k = ANY ('{"2024-10-27 09:30",1970-01-01 00:00Z}');
> 2
SELECT count(*) FROM uuids WHERE k = ANY ('{00000000-0000-0000-0000-000000000120}'::uuid[]);
> 1
INSERT INTO byteas (id, k) VALUES (7, '\x6120'), (8, '\x612020') ON CONFLICT (k) DO UPDATE SET v = '\x00' RETURNING id, v;
> 5 | \x00
> 8 | NULL
INSERT INTO timestamptzs VALUES (8, '1970-01-01 09:00', NULL) ON CONFLICT (k) DO UPDATE SET v = excluded.k RETURNING id, v;
> 6 | 1970-01-01 09:00:00+09
ALTER TABLE widths ALTER n TYPE numeric(38,2), ALTER t TYPE timestamp;
SELECT * FROM widths;
> -1.25 | 2024-01-01 09:00:01 | 00:00:01.3
ALTER TABLE widths ALTER t TYPE timestamptz;
SELECT t FROM widths WHERE n = -1.25;
> 2024-01-01 09:00:01+09
SELECT '7'::"pg_catalog"."int8" + 1, '{a}'::"pg_catalog"."text"[];
> 8 | {a}
