-- In the modes ADABAS and ANSI, USER is in upper case, and equal to the name in lower case too.
CREATE TABLE notes (who CHAR(32) DEFAULT USER, n INTEGER);
INSERT INTO notes (n) VALUES (1);
> INSERT 1
INSERT INTO notes VALUES ('ANN', 2);
> INSERT 1
SET SQLMODE ADABAS;
SELECT USER, CURRENT_USER;
> DBA | dba
> WARNING 01000: accepted, though the Adabas SQL Server Reference Manual forbids the function CURRENT_USER
INSERT INTO notes VALUES (USER, 3);
> INSERT 1
SELECT n FROM notes WHERE who = 'DBA';
> 3
SELECT n FROM notes WHERE who = USER;
> 1
> 3
SELECT n FROM notes WHERE USER <> who;
> 2
SELECT n FROM notes WHERE who NOT IN (USER, 'BOB');
> 2
SELECT COUNT(*) FROM notes WHERE USER IN (SELECT who FROM notes WHERE n = 1);
> 3
SELECT table_name FROM information_schema.tables WHERE table_schema = USER;
> notes
COMMIT;
