-- An OID is below 2^31, and outlasts a rename.
\samples
CREATE TABLE before AS SELECT oid AS number, relname AS name FROM pg_class WHERE relname IN ('staff', 'staff_bonus');
> CREATE TABLE AS 2
SELECT max(oid) < 2147483648, count(*) = count(DISTINCT oid) FROM pg_class;
> true | true
SELECT max(oid) < 2147483648, count(*) = count(DISTINCT oid) FROM pg_constraint;
> true | true
ALTER TABLE staff RENAME TO people;
SELECT name, number::regclass FROM before ORDER BY 1;
> staff | people
> staff_bonus | staff_bonus
SELECT reltuples, pg_total_relation_size(oid) = pg_table_size(oid) + pg_indexes_size(oid), pg_indexes_size(oid) > 0 FROM pg_class WHERE relname = 'people';
> 1000 | true | true
SELECT relname, n_live_tup FROM pg_stat_user_tables WHERE relname IN ('people', 'staff_bonus') ORDER BY 1;
> people | 1000
> staff_bonus | NULL

-- A regclass counts as a name beside a text, and as a number beside a number.
SELECT 'people'::regclass || '!', upper('people'::regclass), 'people'::regclass LIKE 'peo%', 'pg_class'::regclass + 1, 'people'::regclass = 'people';
> people! | PEOPLE | true | 1260 | true
SELECT relhasoids FROM pg_class WHERE relname = 'people';
> false

-- The text of a view gets the schemas and the column names that it needs to mean the same elsewhere.
CREATE TABLE t (a INT, b INT);
CREATE VIEW starred AS SELECT * FROM t;
CREATE VIEW renamed (x) AS WITH t AS (SELECT a FROM t) SELECT a FROM t;
CREATE SYNONYM other FOR t;
SELECT pg_get_viewdef('starred');
>  SELECT * FROM t;
ALTER TABLE t ADD c INT;
SET search_path = pg_catalog;
SELECT viewname, definition FROM pg_views WHERE viewname IN ('starred', 'renamed', 'other') ORDER BY 1;
> other |  SELECT * FROM dba.t;
> renamed |  SELECT x FROM (WITH t AS (SELECT a FROM dba.t) SELECT a FROM t) AS renamed (x);
> starred |  SELECT a, b FROM (SELECT * FROM dba.t) AS starred;
RESET search_path;

-- The empty value of a field is a constant, and a slice of a field is an expression.
\define 90 PARTS 1,AA,8,A,DE % 1,AB,2,P % 1,AC,4,A,NU,DE,UQ % S1=AA(1,3)
SELECT adnum, adbin FROM pg_attrdef WHERE adrelid = 'parts'::regclass ORDER BY 1;
> 2 | ''::character varying
> 3 | 0
SELECT indexdef FROM pg_indexes WHERE tablename = 'parts' ORDER BY 1;
> CREATE INDEX parts_aa_1_3_idx ON dba.parts USING btree (substr((aa)::text, 1, 3))
> CREATE INDEX parts_aa_idx ON dba.parts USING btree (aa)
> CREATE UNIQUE INDEX parts_ac_key ON dba.parts USING btree (ac)
> CREATE UNIQUE INDEX parts_pkey ON dba.parts USING btree (isn)

-- A user learns nothing of what is not granted: neither comments, nor sizes, nor the grants of others.
CREATE USER ann;
CREATE USER bob;
COMMENT ON COLUMN t.a IS 'open';
COMMENT ON COLUMN t.b IS 'secret';
GRANT SELECT (a) ON t TO ann;
GRANT SELECT ON t TO bob;
CREATE TABLE numbers AS SELECT 'people'::regclass::oid AS n;
> CREATE TABLE AS 1
GRANT SELECT ON numbers TO ann;
\session ann ann
SELECT description FROM pg_description;
> open
SELECT col_description('t'::regclass, 1), col_description('t'::regclass, 2), relacl, has_table_privilege('bob', 't', 'SELECT') FROM pg_class WHERE relname = 't';
> open | NULL | NULL | false
SELECT n::regclass::text = n::text, pg_table_size(n), pg_database_size('inverta') FROM numbers;
> true | NULL | NULL
SELECT rolname FROM pg_roles ORDER BY 1;
> ann
> dba
SELECT set_config('sqlmode', 'POSTGRES', false);
> ERROR 0A000: sqlmode cannot change while a statement runs

-- No two names of a schema agree in the 63 bytes that PostgreSQL keeps.
\session first
CREATE TABLE a_table_whose_name_is_nearly_as_long_as_postgresql_allows_it_1 (a INT PRIMARY KEY, b INT UNIQUE);
SELECT relname FROM pg_class WHERE relname LIKE 'a_table%' ORDER BY 1;
> a_table_whose_name_is_nearly_as_long_as_postgresql_allows
> a_table_whose_name_is_nearly_as_long_as_postgresql_allows_it_1
> a_table_whose_name_is_nearly_as_long_as_postgresql_allows_it_1_pkey
