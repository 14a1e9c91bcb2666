-- CREATE, ALTER and DROP of tables, indexes, views, schemas, databases and tablespaces.
CREATE TABLE kinds (a CHAR(5), b CHAR(300) NOT NULL, c INTEGER NOT NULL, d SMALLINT, e REAL, f FLOAT, g DOUBLE PRECISION, h DECIMAL(27,4),
  i NUMERIC(5,1), j BINARY(12), k NATURAL DATE, l NATURAL TIME, m CHAR(2) SUPPRESSION, n CHAR(1) DEFAULT ADABAS FIXED, o TEXT, p TIMESTAMP, q BOOLEAN);
\fdt 1001
> 1,AA,5,A,NC ; a
> 1,AB,0,A,NC,NN,LA ; b
> 1,AC,4,F,NC,NN ; c
> 1,AD,4,F,NC ; d
> 1,AE,4,G,NC ; e
> 1,AF,8,G,NC ; f
> 1,AG,8,G,NC ; g
> 1,AH,14,P,NC ; h SCALE=4
> 1,AI,5,U,NC ; i SCALE=1
> 1,AJ,2,B,NC ; j
> 1,AK,4,P,NC ; k NATURAL=D
> 1,AL,7,P,NC ; l NATURAL=T
> 1,AM,2,A,NU ; m
> 1,AN,1,A,FI ; n
> 1,AO,0,A,NC,LB,NB ; o
> 1,AP,11,P,NC,DT=E(TIMESTAMP) ; p
> 1,AQ,1,B,NC ; q NATURAL=L
CREATE TABLE bad (a CHAR(1) FIXED SUPPRESSION);
> ERROR 42611: column a: FIXED and SUPPRESSION exclude each other
CREATE TABLE bad (a INTEGER NOT NULL DEFAULT NULL);
> ERROR 42611: column a is NOT NULL, and cannot have the default NULL
CREATE TABLE bad (a INTEGER, a INTEGER);
> ERROR 42701: column a is named twice
CREATE TABLE bad (a INTEGER PRIMARY KEY, b INTEGER PRIMARY KEY);
> ERROR 42P16: table bad has a primary key already
CREATE TABLE bad (a CHAR(2) DEFAULT 'long');
> ERROR 22001: "long" has 4 characters, too many for CHAR(2)
CREATE TABLE kinds (a INTEGER);
> ERROR 42P07: dba.kinds exists already
CREATE TABLE IF NOT EXISTS kinds (a INTEGER);
> WARNING 00000: dba.kinds exists already; skipped

CREATE TABLE crew (id INTEGER PRIMARY KEY, name VARCHAR(12) NOT NULL, port CHAR(8), pay DECIMAL(7,2) CHECK (pay > 0));
INSERT INTO crew VALUES (1, 'Adler', 'Kiel', 10), (2, 'Adams', 'Kiel', 20), (3, 'Berg', NULL, NULL);
> INSERT 3
CREATE INDEX by_name ON crew (name);
CREATE INDEX by_initial ON crew (name (1:2));
CREATE INDEX by_port_name ON crew (port, name);
CREATE UNIQUE INDEX one_port ON crew (port);
> ERROR 23505: duplicate key (port) violates unique constraint "one_port" of crew: duplicate value "Kiel" of the unique descriptor port (AC): the record with ISN 1 has it already
\fdt crew
> 1,AA,4,F,DE,UQ,NC,NN ; id
> 1,AB,12,A,DE,NC,NN,NB ; name
> 1,AC,8,A,NC ; port
> 1,AD,4,P,NC ; pay SCALE=2
> S1=AB(1,2)
> S2=AC(1,8),AB(1,12)
EXPLAIN SELECT id FROM crew WHERE port = 'Kiel' AND name > 'Ade';
> Project id
>   Read crew
>       search: superdescriptor S2: port = 'Kiel' AND name > 'Ade'
DROP INDEX by_initial;
DROP INDEX by_initial;
> ERROR 42704: there is no index by_initial
ALTER TABLE crew ADD grade SMALLINT DEFAULT 4 NOT NULL, ALTER name TYPE VARCHAR(30);
ALTER TABLE crew ALTER name TYPE VARCHAR(3);
> ERROR 22001: column "name" of crew, in the record with ISN 1: "Adler" has 5 characters, too many for VARCHAR(3)
ALTER TABLE crew ALTER port SET NOT NULL;
> ERROR 23502: column port of dba.crew holds NULL
ALTER TABLE crew ADD CONSTRAINT cheap CHECK (pay < 15);
> ERROR 23514: check constraint cheap of dba.crew is violated
ALTER TABLE crew ADD CONSTRAINT one_name UNIQUE (name);
INSERT INTO crew (id, name) VALUES (4, 'Berg');
> ERROR 23505: duplicate key (name) violates unique constraint "one_name" of crew: duplicate value "Berg" of the unique descriptor name (AB): the record with ISN 3 has it already
ALTER TABLE crew DROP CONSTRAINT one_name;
ALTER TABLE crew RENAME pay TO wage;
UPDATE crew SET wage = -1;
> ERROR 23514: the row violates check constraint "crew_pay_check" of crew: wage > 0
ALTER TABLE crew RENAME wage TO pay;
ALTER TABLE crew DROP COLUMN port CASCADE;
SELECT * FROM crew;
> 1 | Adler | 10.00 | 4
> 2 | Adams | 20.00 | 4
> 3 | Berg | NULL | 4
INSERT INTO crew (id, name, pay) VALUES (5, 'Cole', -1);
> ERROR 23514: the row violates check constraint "crew_pay_check" of crew: pay > 0

-- Foreign keys between files.
CREATE TABLE duty (who INTEGER REFERENCES crew ON DELETE CASCADE ON UPDATE CASCADE, deputy INTEGER REFERENCES crew ON DELETE SET NULL);
INSERT INTO duty VALUES (1, 2), (2, 3), (NULL, 1);
> INSERT 3
INSERT INTO duty VALUES (9, 1);
> ERROR 23503: crew has no row with id = 9, to which foreign key "duty_who_fkey" of duty refers
UPDATE crew SET id = 13 WHERE id = 3;
> ERROR 23503: duty still refers to the row of crew with id = 3, by foreign key "duty_deputy_fkey"
DELETE FROM crew WHERE id = 2;
> DELETE 1
SELECT * FROM duty;
> 1 | NULL
> NULL | 1
DROP TABLE crew;
> ERROR 2BP01: dba.crew cannot be dropped, because constraint duty_who_fkey of dba.duty depends on it
TRUNCATE crew;
> ERROR 0A000: dba.crew cannot be emptied alone, because dba.duty refers to it

-- Views.
CREATE VIEW seniors (who, level) AS SELECT id, grade FROM crew WHERE grade > 3 WITH CHECK OPTION;
CREATE VIEW totals AS SELECT grade, COUNT(*) AS n FROM crew GROUP BY grade;
UPDATE seniors SET level = 5 WHERE who = 1;
> UPDATE 1
UPDATE seniors SET level = 1 WHERE who = 1;
> ERROR 44000: view dba.seniors would not show the row, which a CHECK OPTION forbids
SELECT * FROM totals ORDER BY 1;
> 4 | 1
> 5 | 1
DELETE FROM totals;
> ERROR 55000: view dba.totals is read-only
CREATE VIEW top AS SELECT * FROM seniors;
DROP VIEW seniors RESTRICT;
> ERROR 2BP01: dba.seniors cannot be dropped, because view dba.top depends on it
DROP VIEW seniors CASCADE;
SELECT * FROM top;
> ERROR 42P01: there is no table or view dba.top
CREATE TABLE copied AS SELECT id, name FROM crew;
> CREATE TABLE AS 2
DROP TABLE crew CASCADE;
SELECT table_name FROM information_schema.tables WHERE table_schema = 'dba' ORDER BY 1;
> copied
> duty
> kinds

-- Schemas, databases and tablespaces.
CREATE DATABASE archive AS DATABASE NUMBER 7;
CREATE SCHEMA harbour;
CREATE DEFAULT TABLESPACE FOR SCHEMA harbour (DATABASE = archive, MAXISN = 2);
CREATE TABLESPACE FOR TABLE harbour.berths (FILE = 33, FILENAME = 'BERTHS', ISNREUSE = YES, DSSIZE = 10);
> WARNING 01000: these attributes are kept, and have no effect: DSSIZE
CREATE TABLE harbour.berths (n INTEGER, id SEQNO);
INSERT INTO harbour.berths (n) VALUES (1), (2);
> INSERT 2
INSERT INTO harbour.berths (n) VALUES (3);
> ERROR 54000: file 33 (BERTHS) of database 7: no ISN is left up to MAXISN 2; raise MAXISN or turn on ISN reuse (response 78)
DELETE FROM harbour.berths WHERE n = 1;
> DELETE 1
INSERT INTO harbour.berths (n) VALUES (3) RETURNING id;
> 1
SELECT database_number, file_number FROM information_schema.tables WHERE table_name = 'berths';
> 7 | 33
SELECT * FROM information_schema.tablespaces;
> harbour | NULL | DATABASE | archive | YES
> harbour | NULL | MAXISN | 2 | YES
> harbour | berths | FILE | 33 | YES
> harbour | berths | FILENAME | BERTHS | YES
> harbour | berths | ISNREUSE | YES | YES
> harbour | berths | DSSIZE | 10 | NO
CREATE TABLESPACE FOR TABLE short_ones (MAXRECL = 12);
CREATE TABLE short_ones (t VARCHAR(100));
INSERT INTO short_ones VALUES ('more than twelve bytes');
> ERROR 54000: file 1002 (short_ones): the compressed record has 23 bytes, and the file's MAXRECL is 12 (response 49)
DROP DATABASE archive;
> ERROR 2BP01: database archive cannot be dropped, because harbour.berths names it
DROP TABLESPACE harbour.berths;
DROP DEFAULT TABLESPACE FOR SCHEMA harbour;
DROP SCHEMA harbour;
> ERROR 2BP01: schema harbour cannot be dropped, because table berths depends on it
DROP SCHEMA harbour CASCADE;
DROP DATABASE archive;
DROP TABLE IF EXISTS harbour.berths;
> WARNING 00000: there is no table or view harbour.berths; skipped
