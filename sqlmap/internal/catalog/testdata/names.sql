-- The order in which a name is looked for.
CREATE USER ann;
CREATE SCHEMA ann AUTHORIZATION ann;
CREATE SCHEMA shelf AUTHORIZATION ann;
CREATE TABLE t AS SELECT 'dba' AS place;
> CREATE TABLE AS 1
GRANT SELECT ON t TO PUBLIC;
\session ann ann
SET search_path = ann, shelf;
SELECT * FROM t;
> dba
CREATE TABLE shelf.t AS SELECT 'shelf' AS place;
> CREATE TABLE AS 1
SELECT * FROM t;
> shelf
CREATE VIEW v AS SELECT * FROM t;
CREATE TABLE t AS SELECT 'ann' AS place;
> CREATE TABLE AS 1
SELECT * FROM t;
> ann
CREATE TEMPORARY TABLE t AS SELECT 'temporary' AS place;
> CREATE TABLE AS 1
SELECT * FROM t;
> temporary

-- A view keeps the meaning that its names had.
SELECT * FROM v;
> shelf

-- What the DBA makes in mode POSTGRES is found in every mode.
\session postgres
SET SQLMODE POSTGRES;
CREATE TABLE shared AS SELECT current_schema() AS place;
> CREATE TABLE AS 1
SELECT * FROM t;
> dba

-- There, a path without that schema is all that is searched.
SET search_path = shelf;
DROP TABLE shared;
> ERROR 42P01: there is no table or view shelf.shared
SELECT * FROM t;
> shelf
SELECT COUNT(*) > 0 FROM pg_class;
> true
SET search_path = pg_catalog, information_schema;
SELECT * FROM t;
> ERROR 42P01: there is no table or view pg_catalog.t
SELECT COUNT(*) > 0 FROM tables;
> true
\session first
SELECT * FROM shared;
> public

-- What others make there is not, so nobody can slip a table under the DBA's statements.
\session ann
SET SQLMODE POSTGRES;
CREATE TABLE public.planted (a INT);
\session first
SELECT * FROM planted;
> ERROR 42P01: there is no table or view dba.planted
