-- Sequences, and the columns that draw from them.
SET SQLMODE POSTGRES;
CREATE SEQUENCE s;
SELECT currval('s');
> ERROR 55000: this connection has drawn no number from sequence public.s
SELECT lastval();
> ERROR 55000: this connection has drawn no number from a sequence
SELECT last_value, is_called FROM s;
> 1 | false
SELECT nextval('s'), nextval('public.s'::regclass), currval('s'), lastval();
> 1 | 2 | 2 | 2
SELECT nextval(name::regclass) FROM (VALUES ('s'), ('S'), (NULL)) AS v (name);
> 3
> 4
> NULL
SELECT last_value, is_called FROM s;
> 4 | true
SELECT pg_catalog.setval('public.s', 10, false);
> 10
SELECT currval('s'), nextval('s');
> 4 | 10
SELECT setval('s', 20), currval('s'), nextval('s');
> 20 | 20 | 21
SELECT setval('s', 0);
> ERROR 22003: sequence public.s goes from 1 to 9223372036854775807, and cannot be set to 0
SELECT nextval('missing');
> ERROR 42P01: there is no table or view public.missing
CREATE SEQUENCE s;
> ERROR 42P07: public.s exists already
CREATE SEQUENCE IF NOT EXISTS s;
> WARNING 00000: public.s exists already; skipped
CREATE TABLE s (a INT);
> ERROR 42P07: public.s exists already
INSERT INTO s VALUES (1, 1, true);
> ERROR 42809: sequence public.s is changed only by its functions

-- A rollback undoes a restart, but takes no number back.
BEGIN;
SELECT nextval('s');
> 22
ALTER SEQUENCE s RESTART WITH 100;
SELECT nextval('s');
> 100
ROLLBACK;
SELECT nextval('s');
> 23
ALTER SEQUENCE s INCREMENT BY 10;
SELECT nextval('s');
> 33
ALTER SEQUENCE s MAXVALUE 5;
> ERROR 22023: a sequence from 1 to 5 cannot stand at 33
BEGIN READ ONLY;
SELECT nextval('s');
> ERROR 25006: nextval is not possible in a read-only transaction
ROLLBACK;

-- Limits.
CREATE SEQUENCE ring AS SMALLINT INCREMENT 2 MINVALUE 1 MAXVALUE 5 START 3 CYCLE;
SELECT nextval('ring') FROM generate_series(1, 5);
> 3
> 5
> 1
> 3
> 5
CREATE SEQUENCE down INCREMENT -1 MINVALUE -2;
SELECT nextval('down'), nextval('down');
> -1 | -2
SELECT nextval('down');
> ERROR 2200H: sequence public.down has no number left between -2 and -1
CREATE SEQUENCE top START 9223372036854775806 INCREMENT 1;
SELECT nextval('top'), nextval('top');
> 9223372036854775806 | 9223372036854775807
SELECT nextval('top');
> ERROR 2200H: sequence public.top has no number left between 1 and 9223372036854775807
CREATE SEQUENCE wide MINVALUE -9223372036854775808 START -9223372036854775808 INCREMENT 9223372036854775807;
SELECT nextval('wide') FROM generate_series(1, 3);
> -9223372036854775808
> -1
> 9223372036854775806
SELECT nextval('wide');
> ERROR 2200H: sequence public.wide has no number left between -9223372036854775808 and 9223372036854775807
CREATE SEQUENCE bad INCREMENT 0;
> ERROR 22023: INCREMENT cannot be 0
CREATE SEQUENCE bad AS SMALLINT MAXVALUE 40000;
> ERROR 22023: a sequence of type SMALLINT cannot go from 1 to 40000
CREATE SEQUENCE bad AS TEXT;
> ERROR 22023: a sequence counts in SMALLINT, INTEGER or BIGINT, not in TEXT
CREATE SEQUENCE bad START 0;
> ERROR 22023: a sequence from 1 to 9223372036854775807 cannot start with 0
CREATE SEQUENCE bad START 1 START 2;
> ERROR 42601: this option has been given before
DROP SEQUENCE ring, down, top, wide;
DROP SEQUENCE IF EXISTS ring;
> WARNING 00000: there is no table or view public.ring; skipped

-- SERIAL.
CREATE TABLE t (id SERIAL PRIMARY KEY, big BIGSERIAL, a TEXT);
INSERT INTO t (a) VALUES ('x'), ('y') RETURNING id, big;
> 1 | 1
> 2 | 2
INSERT INTO t (id, a) VALUES (DEFAULT, 'z'), (10, 'w') RETURNING id, big;
> 3 | 3
> 10 | 4
INSERT INTO t (a) SELECT a FROM t ORDER BY a LIMIT 2 RETURNING id, a;
> 4 | w
> 5 | x
INSERT INTO t (id) VALUES (NULL);
> ERROR 23502: column "id" of t is NOT NULL, and needs a value
SELECT pg_get_serial_sequence('t', 'id'), pg_get_serial_sequence('public.t', 'a');
> public.t_id_seq | NULL
SELECT setval(pg_get_serial_sequence('"t"', 'id'), coalesce(max(id), 1), max(id) IS NOT NULL) FROM t;
> 10
ALTER TABLE t ADD COLUMN small SMALLSERIAL;
SELECT count(DISTINCT small), max(small) FROM t;
> 6 | 6
DROP SEQUENCE t_id_seq;
> ERROR 2BP01: sequence public.t_id_seq cannot be dropped, because the default of column id of public.t depends on it
DROP TABLE t_id_seq;
> ERROR 42809: public.t_id_seq is a sequence, not a table
ALTER SEQUENCE t_id_seq RENAME TO numbers;
ALTER TABLE t RENAME TO u;
INSERT INTO u DEFAULT VALUES RETURNING id;
> 11
SELECT pg_get_serial_sequence('u', 'id');
> public.numbers
BEGIN;
TRUNCATE u RESTART IDENTITY CASCADE;
INSERT INTO u DEFAULT VALUES RETURNING id, big, small;
> 1 | 1 | 1
ROLLBACK;
INSERT INTO u DEFAULT VALUES RETURNING id;
> 12
TRUNCATE ONLY u CONTINUE IDENTITY;
INSERT INTO u DEFAULT VALUES RETURNING id;
> 13
ALTER TABLE u DROP COLUMN big;
SELECT nextval('t_big_seq');
> ERROR 42P01: there is no table or view public.t_big_seq
CREATE TABLE guest (code TEXT DEFAULT 'N' || nextval('numbers'));
ALTER TABLE numbers RENAME TO codes;
INSERT INTO guest DEFAULT VALUES RETURNING code;
> N14
DROP TABLE u;
> ERROR 2BP01: sequence public.codes cannot be dropped, because the default of column code of public.guest depends on it
DROP TABLE u CASCADE;
INSERT INTO guest DEFAULT VALUES RETURNING code;
> NULL
SELECT nextval('codes');
> ERROR 42P01: there is no table or view public.codes
CREATE TABLE bad (id SERIAL DEFAULT 1);
> ERROR 42601: column id gets its values from a sequence, and cannot also be NULL or have another default

-- As pg_dump writes it. The default keeps its sequence whatever the search path.
CREATE SCHEMA app;
CREATE TABLE app.item (id integer NOT NULL, a text);
CREATE SEQUENCE app.item_id_seq AS integer START WITH 1 INCREMENT BY 1 NO MINVALUE NO MAXVALUE CACHE 1;
ALTER SEQUENCE app.item_id_seq OWNED BY app.item.id;
SET search_path = app;
ALTER TABLE ONLY app.item ALTER COLUMN id SET DEFAULT nextval('item_id_seq'::regclass);
RESET search_path;
CREATE SEQUENCE item_id_seq START 500;
INSERT INTO app.item (a) VALUES ('a') RETURNING id;
> 1
ALTER SEQUENCE item_id_seq OWNED BY app.item.id;
> ERROR 55000: sequence public.item_id_seq must have the schema and the owner of table app.item
CREATE VIEW next_item AS SELECT nextval('item_id_seq') AS n;
ALTER SEQUENCE item_id_seq RENAME TO other_seq;
SELECT n FROM next_item;
> 500
DROP SEQUENCE other_seq;
> ERROR 2BP01: public.other_seq cannot be dropped, because view public.next_item depends on it
DROP SCHEMA app;
> ERROR 2BP01: schema app cannot be dropped, because table item depends on it
DROP SCHEMA app CASCADE;

-- Identity columns.
CREATE TABLE i (id INT GENERATED ALWAYS AS IDENTITY (START WITH 5 INCREMENT BY 5), a INT);
INSERT INTO i (a) VALUES (1) RETURNING id;
> 5
INSERT INTO i VALUES (DEFAULT, 2) RETURNING id;
> 10
INSERT INTO i VALUES (7, 3);
> ERROR 428C9: column id is GENERATED ALWAYS, and can only be given its DEFAULT
INSERT INTO i SELECT 7, 3;
> ERROR 428C9: column id is GENERATED ALWAYS, and can only be given its DEFAULT
INSERT INTO i OVERRIDING SYSTEM VALUE VALUES (7, 3) RETURNING id;
> 7
INSERT INTO i (id, a) OVERRIDING USER VALUE VALUES (7, 4) RETURNING id;
> 15
INSERT INTO i OVERRIDING USER VALUE SELECT 7, 5 RETURNING id;
> 20
UPDATE i SET id = 1;
> ERROR 428C9: column id is GENERATED ALWAYS, and can only be given its DEFAULT
UPDATE i SET (id, a) = (SELECT 1, 2);
> ERROR 428C9: column id is GENERATED ALWAYS, and can only be given its DEFAULT
UPDATE i SET id = DEFAULT WHERE a = 1 RETURNING id;
> 25
MERGE INTO i USING (VALUES (9)) AS v (a) ON i.a = v.a WHEN NOT MATCHED THEN INSERT (id, a) OVERRIDING SYSTEM VALUE VALUES (1, v.a);
> MERGE 1
ALTER TABLE i ALTER COLUMN id SET GENERATED BY DEFAULT SET INCREMENT BY 1 RESTART WITH 100;
INSERT INTO i VALUES (8, 6), (DEFAULT, 7), (DEFAULT, 8) RETURNING id;
> 8
> 100
> 101
ALTER TABLE i ALTER id DROP DEFAULT;
> ERROR 42601: column id is an identity column
ALTER TABLE i ALTER id DROP NOT NULL;
> ERROR 42601: column id is an identity column
DROP SEQUENCE i_id_seq CASCADE;
> ERROR 2BP01: sequence public.i_id_seq is part of the identity column id of public.i
ALTER TABLE i ALTER id TYPE BIGINT;
SELECT setval('i_id_seq', 5000000000);
> 5000000000
CREATE TABLE copy (LIKE i INCLUDING ALL);
INSERT INTO copy (a) VALUES (1) RETURNING id;
> 5
ALTER TABLE i ALTER id DROP IDENTITY;
ALTER TABLE i ALTER id DROP IDENTITY;
> ERROR 55000: column id of public.i is not an identity column
ALTER TABLE i ALTER id DROP IDENTITY IF EXISTS;
> WARNING 00000: column id of public.i is not an identity column; skipped
INSERT INTO i (a) VALUES (9);
> ERROR 23502: column "id" of i is NOT NULL, and needs a value
SELECT nextval('i_id_seq');
> ERROR 42P01: there is no table or view public.i_id_seq
ALTER TABLE i ALTER a ADD GENERATED ALWAYS AS IDENTITY;
> ERROR 55000: column a of public.i must be NOT NULL and without a default to become an identity column
ALTER TABLE i ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (SEQUENCE NAME public.named START WITH 200 NO MINVALUE CACHE 1);
INSERT INTO i (a) VALUES (9) RETURNING id, currval('named');
> 200 | 200
CREATE TABLE bad (id TEXT GENERATED ALWAYS AS IDENTITY);
> ERROR 22023: a sequence counts in SMALLINT, INTEGER or BIGINT, not in TEXT
BEGIN;
CREATE TEMP TABLE scratch (id SERIAL, a INT) ON COMMIT DROP;
INSERT INTO scratch (a) VALUES (1), (2) RETURNING id;
> 1
> 2
COMMIT;
SELECT * FROM scratch;
> ERROR 42P01: there is no table or view public.scratch
CREATE TABLE bad (a INT) ON COMMIT DROP;
> ERROR 42P16: ON COMMIT is for temporary tables
