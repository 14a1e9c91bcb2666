-- Outside mode POSTGRES, 24 hours are a day, and casts of BYTEA read and write bare hexadecimal digits.
SELECT INTERVAL '36 hours', INTERVAL '1 day' - INTERVAL '1 hour', INTERVAL '20 hours' * 2, EXTRACT(HOUR FROM INTERVAL '36 hours');
> 1 day 12:00:00 | 23:00:00 | 1 day 16:00:00 | 12
SELECT SUM(i), AVG(i) FROM (VALUES (INTERVAL '20 hours'), ('2 days 20 hours')) v (i);
> 3 days 16:00:00 | 1 day 20:00:00
SELECT 'cafe'::bytea, '\x00f'::bytea, 'hello'::bytea, '\x00ff'::bytea::text, 'a' || '\x00ff'::bytea, '\x00'::bytea || '\x01'::bytea;
> \xcafe | \x000f | \x68656c6c6f | 00FF | a00FF | \x0001
> WARNING 01000: "cafe" is read as hexadecimal digits
SELECT 255::bytea, '\x00ff'::bytea::int, '\xff'::bytea + 1, hex('\x00ff'::bytea), from_packed('\x123c'::bytea), H'001F'::bytea;
> \xff | 255 | 256 | 00FF | 123 | \x001f
SELECT typeof(gen_random_uuid()), encode(sha256('abc'), 'base64'), decode('00', 'hex'), decode(1, 1, 'one');
> TEXT | ungWv48Bz+pBQUDeXa4iI7ADYaOWF3qctBD/YfIAFa0= | \x00 | one
-- Yet the columns are there, and take what such a mode has.
SET TIME ZONE 'Europe/Berlin';
CREATE TABLE t (id UUID PRIMARY KEY DEFAULT gen_random_uuid(), made TIMESTAMPTZ DEFAULT CURRENT_TIMESTAMP, b BYTEA, flags BINARY(16), name VARCHAR(36));
INSERT INTO t (b, flags) VALUES (H'0001', '\x0001'::bytea), ('cafe', NULL);
> INSERT 2
UPDATE t SET name = id;
> UPDATE 2
SELECT b, flags, b = flags, flags = '\x01'::bytea, b = H'01', id = name, made <= now(), nullif(id, name) FROM t ORDER BY b;
> \x0001 | 0001 | true | true | false | true | true | NULL
> \x63616665 | NULL | NULL | NULL | false | true | true | NULL
SELECT COUNT(*) FROM t WHERE id IN (SELECT name FROM t) AND name IN (SELECT id FROM t) AND id <> gen_random_uuid();
> 2
SELECT now() AT TIME ZONE 'Europe/Berlin' - now() BETWEEN '-1 minute' AND '1 minute', typeof(now() AT TIME ZONE 'UTC');
> true | TIMESTAMP
SELECT g FROM generate_series(DATE '2024-02-28', DATE '2024-02-29', '1 day') g;
> 2024-02-28 00:00:00
> 2024-02-29 00:00:00
SELECT g FROM generate_series(DATE '9999-12-31', TIMESTAMP '9999-12-31 12:00', '1 day') g;
> 9999-12-31 00:00:00
SELECT g FROM generate_series(DATE '2024-01-31', DATE '2024-12-31', '1 mon -29 days') g;
> ERROR 22023: the step 1 mon -29 days leads no further from 2024-01-31 00:00:00
-- A column gets the hours that it is given.
CREATE TABLE spans (i INTERVAL);
INSERT INTO spans VALUES ('36 hours'), (INTERVAL '36 hours');
> INSERT 2
SELECT i, i = '1 day 12:00' FROM spans;
> 36:00:00 | true
> 1 day 12:00:00 | true
-- No field holds an infinite date.
INSERT INTO t (made) VALUES ('infinity');
> ERROR 22008: column "made" of t: field made (AB) cannot hold infinity
SELECT EXTRACT(YEAR FROM DATE 'infinity');
> ERROR 22008: extract does not apply to the DATE infinity
SELECT '12:00 Europe/Berlin'::timetz;
> ERROR 22007: "12:00 Europe/Berlin" is not a valid TIMETZ
CREATE TABLE wide (n NUMERIC(91));
> ERROR 42611: a column holds at most 90 digits, not 91
CREATE TABLE wide (n NUMERIC(50,40));
CREATE TABLE wide_copy AS SELECT n, CAST(1 AS DECIMAL(35,2)) AS computed FROM wide;
INSERT INTO wide_copy VALUES (0.1234567890123456789012345678901234567891, 1) RETURNING n, typeof(computed);
> 0.1234567890123456789012345678901234567891 | DECIMAL(29,2)
-- Subtables keep every byte too.
CREATE CLUSTER c (CREATE TABLE top (id SEQNO(0) NOT NULL PRIMARY KEY, n INT),
  CREATE TABLE sub (id SEQNO(0) NOT NULL, nr SEQNO(1) NOT NULL, b BYTEA NOT NULL, z TIMESTAMPTZ, i INTERVAL NOT NULL, u UUID,
  PRIMARY KEY (id, nr), FOREIGN KEY (id) REFERENCES top));
INSERT INTO top VALUES (1, 1);
> INSERT 1
INSERT INTO sub VALUES (1, 1, '\x002020', '2024-07-01 12:00Z', '1 mon', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'), (1, 2, '', NULL, '0', NULL);
> INSERT 2
SELECT * FROM sub;
> 1 | 1 | \x002020 | 2024-07-01 14:00:00+02 | 1 mon | a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11
> 1 | 2 | \x | NULL | 00:00:00 | NULL
-- Rows that were there get the default.
ALTER TABLE top ADD u UUID NOT NULL WITH DEFAULT;
ALTER TABLE top ADD i INTERVAL NOT NULL DEFAULT ADABAS;
ALTER TABLE top ADD b BYTEA DEFAULT '\x00';
SELECT * FROM top WHERE i = '0';
> 1 | 1 | 00000000-0000-0000-0000-000000000000 | 00:00:00 | \x00
-- A domain that has the name of a type stays what it was.
CREATE DOMAIN uuid CHAR(4);
CREATE TABLE own (u uuid);
INSERT INTO own VALUES ('abcd');
> INSERT 1
