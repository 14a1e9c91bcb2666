-- The system tables of a mode show a transaction its own definitions, and others none of them.
SET SQLMODE ADABAS_D;
CREATE TABLE t (id FIXED(5) KEY, a CHAR(5));
SELECT tablename, columnname, datatype, len FROM domain.columns WHERE tablename = 'T' ORDER BY 2;
> T | A | CHAR | 5
> T | ID | FIXED | 5
\session other
SET SQLMODE IDMS;
SELECT name FROM system.table WHERE name = 'T';
> SQLCODE 100
\session first
COMMIT;
\session other
SELECT name, numcols FROM system.table WHERE name = 'T';
> T | 2
SELECT * FROM domain.columns;
> ERROR 42500, SQLCODE -4: there is no table or view domain.columns
