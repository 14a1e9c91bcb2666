-- Without parentheses, LIKE lets a date or a timestamp be NULL unless it is in the key, and says so.
CREATE TABLE visit (day DATE NOT NULL PRIMARY KEY, at TIMESTAMP NOT NULL, cargo JSON NOT NULL, code CHAR(4) DEFAULT 'pass');
CREATE TABLE loose LIKE visit;
> WARNING 01000: the copy of column at may be NULL; (LIKE visit) in parentheses keeps its NOT NULL
SELECT column_name, is_nullable FROM information_schema.columns WHERE table_name = 'loose' ORDER BY ordinal_position;
> day | NO
> at | YES
> cargo | NO
> code | YES

-- The defaults of a view's table are copied only for a user who may see those columns of the table.
CREATE VIEW shown AS SELECT day, code AS label FROM visit;
CREATE USER reader;
GRANT SELECT ON shown TO reader;
\session reader reader
CREATE TABLE enclosed (LIKE dba.shown INCLUDING ALL);
SET SQLMODE ADABAS_D;
CREATE TABLE blind LIKE dba.shown;
COMMIT;
\session first
GRANT SELECT (code) ON visit TO reader;
\session reader
CREATE TABLE seeing LIKE dba.shown;
COMMIT;
SET SQLMODE INVERTA;
SELECT table_name, column_default FROM information_schema.columns WHERE column_name = 'label' AND table_schema = 'reader' ORDER BY 1;
> blind | NULL
> enclosed | NULL
> seeing | 'pass'

-- LIKE stands alone in its parentheses.
CREATE TABLE wider (LIKE dba.shown, berth INTEGER);
> ERROR 0A000: LIKE beside other columns is not supported
CREATE TABLE wider (berth INTEGER, LIKE dba.shown);
> ERROR 0A000: LIKE beside other columns is not supported
