SET SQLMODE ADABAS_D;
CREATE TABLE part (n FIXED(2) KEY, name CHAR(4) DEFAULT 'none', price FIXED(4, 1), CONSTRAINT paid CHECK price > 0);
INSERT part VALUES (1, 'bolt', 1.5);
> INSERT 1
CREATE VIEW named (id, label) AS SELECT n, name FROM part;

-- DUPLICATES and LIKE know the key of a view.
INSERT named VALUES (1, 'nut') IGNORE DUPLICATES;
> SQLCODE 100
INSERT named (label, id) VALUES ('pin', 1) UPDATE DUPLICATES;
> INSERT 1
SELECT * FROM part;
> 1 | pin | 1.5
CREATE TABLE label LIKE named;
INSERT label (id) VALUES (1);
> INSERT 1
INSERT label VALUES (1, 'peg');
> ERROR 23505: duplicate key (id) violates unique constraint "label_pkey" of label: duplicate value 1 of the unique descriptor id (AA): the record with ISN 1 has it already
SELECT * FROM label;
> 1 | none

-- REFRESH gives a snapshot the columns that its query has by then.
CREATE SNAPSHOT prices AS SELECT * FROM part;
> CREATE SNAPSHOT 1
ALTER TABLE part COLUMN price FIXED(6, 3);
ALTER TABLE part ADD stock FIXED(3);
UPDATE part SET price = 1.625, stock = 7;
> UPDATE 1
REFRESH SNAPSHOT prices;
> REFRESH SNAPSHOT 1
SELECT * FROM prices;
> 1 | pin | 1.625 | 7

CREATE TABLE shifting (a FIXED(1), b FIXED(1));
INSERT shifting VALUES (1, 2);
> INSERT 1
CREATE SNAPSHOT shifted AS SELECT * FROM shifting;
> CREATE SNAPSHOT 1
ALTER TABLE shifting DROP a;
ALTER TABLE shifting ADD c CHAR(1);
REFRESH SNAPSHOT shifted;
> REFRESH SNAPSHOT 1
SELECT b, c FROM shifted;
> 2 | NULL
DROP SNAPSHOT shifted;

-- Columns cannot change places under a * that has named them.
CREATE VIEW lower_one AS SELECT n, stock FROM part;
CREATE VIEW upper_one AS SELECT * FROM lower_one WHERE stock > 0;
CREATE OR REPLACE VIEW lower_one AS SELECT stock, n FROM part;
> ERROR 2BP01: view dba.upper_one needs the columns of dba.lower_one in their present order
DROP VIEW lower_one;

-- No change of type rounds a value.
ALTER TABLE part COLUMN price FIXED(6, 2);
> ERROR 22000: as DECIMAL(6,2), column price of dba.part would change 1 of its values, such as 1.625 to 1.63 in the record with ISN 1

-- The system tables show the transaction's own state.
CREATE INDEX part.stock;
SELECT columnname, distinctvalues FROM optimizerstatistics WHERE tablename = 'PART' ORDER BY 1;
> N | 1
> STOCK | 1
> NULL | 1
SELECT defcolumnname, reftablename, refcolumnname FROM col_uses_col ORDER BY 1;
> ID | PART | N
> LABEL | PART | NAME
SELECT defsnapshotname, reftablename FROM snp_uses_tab;
> PRICES | PART
SELECT defcommandname, refviewname FROM qcm_uses_vie;
> SQLCODE 100
SELECT map_character FROM mapcharsets WHERE intern = 'DF';
> ss
SELECT kept (n) FROM part;
> DECLARE CURSOR 1
SELECT owner, tablename FROM tables WHERE type = 'RESULT';
> DBA | KEPT
EXPLAIN (how) SELECT cheap (name) FROM part WHERE n = 1;
> Project name
>   Read part
>       search: descriptor n (AA): n = 1
SELECT owner, tablename, column_or_index FROM how WHERE tablename IS NOT NULL;
> DBA | PART | N
SHOW CHECK part paid;
> price > 0
SHOW CONNECT PARAM;
> ADABAS | 1
SHOW STATISTICS INDEX part.stock;
> SECONDARY KEYS (INDEX LISTS) | 1
SHOW STATISTICS LOCK;
> ERROR 0A000: a list of the locks is not supported
MONITOR ON;
INSERT label SELECT id + 1, label FROM label;
> INSERT 1
SELECT "VALUE" FROM monitor_load WHERE description = 'INSERTS, ROWS INSERTED';
> 1
MONITOR OFF;

-- The limits of a user are checked and shown.
CREATE USER clerk PASSWORD p PERMLIMIT 9 TIMEOUT 5 COSTWARNING 7 COSTLIMIT 7;
> WARNING 01000: PERMLIMIT 9 has no effect
> WARNING 01000: TIMEOUT 5 has no effect
> WARNING 01000: COSTWARNING 7 has no effect
> WARNING 01000: COSTLIMIT 7 has no effect
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a TIMEOUT outside 30 to 86400 seconds
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a COSTLIMIT that is not above the COSTWARNING
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a PERMLIMIT for the class STANDARD
ALTER USER clerk PERMLIMIT NULL;
SELECT permlimit, maxtimeout FROM users WHERE username = 'CLERK';
> NULL | 5

-- A view loses the column that its owner may no longer read, or goes if its condition needs that.
GRANT SELECT ON part TO clerk;
SHOW PRIV GRANTED TO clerk ON part;
> DBA | PART | N | SEL | CLERK
> DBA | PART | NAME | SEL | CLERK
> DBA | PART | PRICE | SEL | CLERK
> DBA | PART | STOCK | SEL | CLERK
COMMIT;
\session clerk clerk
SET SQLMODE ADABAS_D;
LOCK ROW dba.part KEY n = 1 IN EXCLUSIVE MODE;
> ERROR 42501: user clerk has no UPDATE privilege on dba.part
CREATE VIEW shown AS SELECT n, price FROM dba.part;
CREATE VIEW above AS SELECT * FROM shown;
CREATE VIEW dear AS SELECT n FROM dba.part WHERE price > 1;
COMMIT;
\session first
REVOKE SELECT (price) ON part FROM clerk;
> WARNING 00000: view clerk.above loses its column price
> WARNING 00000: view clerk.shown loses its column price
SELECT * FROM clerk.above;
> 1
SELECT * FROM clerk.dear;
> ERROR 42P01, SQLCODE -4004: there is no table or view clerk.dear

-- These definitions run with a warning.
CREATE TABLE wide (a CHAR(200) KEY, b CHAR(60) KEY UNIQUE, who CHAR(8) DEFAULT USER, body LONG DEFAULT 'x');
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids both KEY and UNIQUE for column b
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids DEFAULT USER for a column of type CHAR(8)
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids anything but NOT NULL for the LONG column body
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a key or an index of more than 255 bytes
CREATE TABLE pair (a FIXED(2), b FIXED(2), FOREIGN KEY (a) REFERENCES part ON DELETE SET NULL, FOREIGN KEY (b) REFERENCES part ON DELETE CASCADE);
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids two foreign keys of pair that one DELETE reaches, unless both are CASCADE or both RESTRICT
CREATE TABLE head (n FIXED(2) KEY, tail FIXED(2));
CREATE TABLE tail (n FIXED(2) KEY, head FIXED(2) REFERENCES head);
ALTER TABLE head FOREIGN KEY (tail) REFERENCES tail ON DELETE CASCADE;
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a cycle of foreign keys with fewer than two that are not CASCADE
ALTER TABLE label COLUMN label CHAR(9);
ALTER TABLE label COLUMN label CHAR(5);
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a type for column label that is not of its kind and at least as large
CREATE TABLE TEMP.scrap (n FIXED(2), body LONG);
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids the LONG column body in a temporary table
CREATE INDEX i ON TEMP.scrap (n);
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids an index on a temporary table
COMMIT;

-- A user finds the tables of the DBA who made it. Only a DBA manages users.
CREATE USER chief PASSWORD p DBA;
COMMIT;
\session chief chief
SET SQLMODE ADABAS_D;
CREATE TABLE roster (n FIXED(1));
CREATE USER hand PASSWORD p;
GRANT SELECT ON roster TO hand;
COMMIT;
\session hand hand
SET SQLMODE ADABAS_D;
SELECT COUNT(*) FROM roster;
> 0
\session first
ALTER USER chief RESOURCE;
SELECT owner FROM users WHERE username = 'HAND';
> DBA
COMMIT;
