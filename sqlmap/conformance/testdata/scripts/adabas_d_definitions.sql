SET SQLMODE ADABAS_D;
CREATE DOMAIN grade FIXED(2) DEFAULT 1 CHECK grade BETWEEN 1 AND 6;
CREATE DOMAIN bad FIXED(2) CHECK other > 1;
> ERROR 42703: there is no column other
CREATE TABLE p (a INTEGER KEY, b# SMALLINT KEY, g grade, f FLOAT(18), c CHAR(3) ASCII NOT NULL WITH DEFAULT, r FIXED(2) RANGE BETWEEN 1 AND 9, CHECK f > 0) WITH REPLICATION;
> WARNING 01000: WITH REPLICATION has no effect
CREATE TABLE q (g nothing);
> ERROR 42704: there is no type or domain nothing
INSERT p (a, b#) VALUES (1, 1);
> INSERT 1
INSERT p (a, b#, g) VALUES (1, 2, 7);
> ERROR 23514: the row violates check constraint "p_g_check" of p: g BETWEEN 1 AND 6
INSERT p (a, b#, r) VALUES (1, 2, 10);
> ERROR 23514: the row violates check constraint "p_r_check" of p: r BETWEEN 1 AND 9
INSERT p (a, b#, g) VALUES (1, 2, NULL);
> ERROR 23502: column "g" of p is NOT NULL, and needs a value
COMMENT ON TABLE p IS 'parents';
COMMENT ON COLUMN p.g IS 'a grade';
COMMENT ON DOMAIN grade IS 'one to six';
SELECT * FROM domain.domains;
> DBA | GRADE | FIXED | NULL | 2 | 0 | 1 | FIXED(2) DEFAULT 1 CHECK grade BETWEEN 1 AND 6 | one to six
DROP DOMAIN grade;
SELECT * FROM columns WHERE tablename = 'P';
> DBA | P | A | KEY | FIXED | NULL | 10 | 0 | NULL | 1 | 1 | TABLE | NULL
> DBA | P | B# | KEY | FIXED | NULL | 5 | 0 | NULL | 2 | 2 | TABLE | NULL
> DBA | P | G | MAN | FIXED | NULL | 2 | 0 | 1 | 3 | NULL | TABLE | a grade
> DBA | P | F | OPT | FLOAT | NULL | 18 | NULL | NULL | 4 | NULL | TABLE | NULL
> DBA | P | C | MAN | CHAR | ASCII | 3 | NULL | '' | 5 | NULL | TABLE | NULL
> DBA | P | R | OPT | FIXED | NULL | 2 | 0 | NULL | 6 | NULL | TABLE | NULL
SELECT * FROM constraints;
> DBA | P | P_G_CHECK | g BETWEEN 1 AND 6
> DBA | P | P_R_CHECK | r BETWEEN 1 AND 9
> DBA | P | P_CHECK | f > 0
CREATE TABLE l LIKE p;
INSERT l (a, b#, g) VALUES (1, 2, 7);
> ERROR 23514: the row violates check constraint "l_check" of l: g BETWEEN 1 AND 6
CREATE TABLE m (a INTEGER KEY) AS SELECT a FROM p UNION ALL SELECT a FROM p IGNORE DUPLICATES;
> CREATE TABLE 1
CREATE TABLE n AS SELECT a, DATE('19960923') d FROM p;
> CREATE TABLE AS 1
\columns SELECT * FROM n
> A DECIMAL(10,0)
> D TEXT
SELECT datatype FROM columns WHERE tablename = 'N';
> FIXED
> DATE
EXISTS TABLE n;
EXISTS TABLE nowhere;
> ERROR 42P01, SQLCODE -4004: there is no table or view dba.nowhere

-- Delete rules.
CREATE TABLE c (k INTEGER KEY, a INTEGER, FOREIGN KEY ca (a) REFERENCES m ON DELETE SET NULL);
INSERT c VALUES (1, 1);
> INSERT 1
DELETE m;
> DELETE 1
SELECT * FROM c;
> 1 | NULL
SELECT * FROM foreignkeys;
> DBA | C | CA | DELETE SET NULL
SELECT * FROM fkc_refs_col;
> FOREIGNKEYCOLUMN | DBA | C | A | CA | REFERS | COLUMN | DBA | M | A | DELETE SET NULL
CREATE LINK l FOREIGN KEY c (a) REFERENCES m;
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids two foreign keys of c that one DELETE reaches, unless both are CASCADE or both RESTRICT
ALTER TABLE c DROP FOREIGN KEY ca;
ALTER TABLE c FOREIGN KEY again (a) REFERENCES m ON DELETE CASCADE;
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids two foreign keys of c that one DELETE reaches, unless both are CASCADE or both RESTRICT

-- ALTER and RENAME.
ALTER TABLE c ADD (x CHAR(2), y FIXED(3));
ALTER TABLE c COLUMN y ADD DEFAULT 4;
> ALTER TABLE 1
ALTER TABLE c COLUMN y ALTER DEFAULT 5;
ALTER TABLE c COLUMN y NOT NULL;
ALTER TABLE c COLUMN x CHAR(9);
ALTER TABLE c ADD CONSTRAINT small CHECK y < 6;
ALTER TABLE c ALTER CONSTRAINT small CHECK y < 4;
> ERROR 23514: check constraint small of dba.c is violated
SELECT columnname, mode, len, "default" FROM columns WHERE tablename = 'C';
> K | KEY | 10 | NULL
> A | OPT | 10 | NULL
> X | OPT | 9 | NULL
> Y | MAN | 3 | 5
ALTER TABLE c COLUMN y DEFAULT NULL;
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids NULL in column y, which has a default
ALTER TABLE c DROP CONSTRAINT small;
ALTER TABLE c ADD REPLICATION;
> WARNING 01000: ADD REPLICATION has no effect
ALTER TABLE c DROP a, x;
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids dropping column a, which is in the key or a foreign key
ALTER TABLE c ALTER PRIMARY KEY (k, y);
RENAME COLUMN c.y TO z;
RENAME TABLE c TO child;
SELECT * FROM child;
> 1 | 4
CREATE UNIQUE INDEX child.z;
CREATE INDEX zk ON child (z, k DESC);
COMMENT ON INDEX zk ON child IS 'both';
SELECT indexname, type, comment FROM indexes WHERE tablename = 'CHILD';
> C_PKEY | UNIQUE | NULL
> CHILD.Z | UNIQUE | NULL
> ZK | NULL | both
SELECT refcolumnname, pos, sort FROM ind_uses_col WHERE defindexname = 'ZK';
> Z | 1 | ASC
> K | 2 | DESC
DROP INDEX child.z;
DROP INDEX zk ON child;

-- Views and synonyms.
CREATE SYNONYM s FOR child;
INSERT s VALUES (2, 2);
> INSERT 1
SELECT s.k FROM s WHERE s.z = 2;
> 2
RENAME TABLE child TO kid;
RENAME SYNONYM s TO syn;
SELECT * FROM synonyms;
> DBA | SYN | DBA | KID
CREATE OR REPLACE VIEW v AS SELECT k, z FROM syn WHERE z < 5 WITH CHECK OPTION;
INSERT v VALUES (3, 9);
> ERROR 44000: view dba.v would not show the row, which a CHECK OPTION forbids
RENAME VIEW v TO w;
SELECT * FROM w;
> 1 | 4
> 2 | 2
SELECT viewname, definition FROM viewdefs;
> W | SELECT k, z FROM syn WHERE z < 5
SELECT viewname, privileges FROM views;
> W | SEL+ INS+ UPD+ DEL+ REF+
CREATE VIEW direct AS SELECT kid.z + 1 y, 'z' c FROM kid, w WHERE kid.k = w.k;
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids the reserved word DIRECT as a name, unless it is in quotes
RENAME TABLE kid TO other;
RENAME COLUMN other.k TO j;
> ERROR 2BP01: view dba.direct cannot follow the new name, since its text would change its meaning
RENAME COLUMN other.z TO y;
> ERROR 2BP01: view dba.direct cannot follow the new name, since its text would change its meaning
RENAME COLUMN other.z TO x;
SELECT definition FROM viewdefs;
> SELECT other.x + 1 y, 'z' c FROM other, w WHERE other.k = w.k
> SELECT k, x FROM syn WHERE x < 5
SELECT * FROM direct, w WHERE k = 2;
> 5 | z | 2 | 2
> 3 | z | 2 | 2
RENAME TABLE other TO kid;
DROP VIEW syn;
> ERROR 42809: dba.syn is not a view that was created
DROP TABLE syn;
> ERROR 42809: dba.syn is a synonym
DROP SYNONYM syn RESTRICT;
> ERROR 2BP01: dba.syn cannot be dropped, because view dba.w depends on it
DROP TABLE kid RESTRICT;
> ERROR 2BP01: dba.kid cannot be dropped, because view dba.direct depends on it

-- Snapshots.
CREATE SNAPSHOT LOG ON kid;
> WARNING 01000: a snapshot log has no effect, since every refresh is complete
CREATE SNAPSHOT snap (k) AS SELECT k FROM kid;
> CREATE SNAPSHOT 2
CREATE INDEX snap.k;
INSERT kid VALUES (7, 1);
> INSERT 1
SELECT COUNT(*) FROM snap;
> 2
DELETE snap;
> ERROR 42809: snapshot dba.snap is read-only
TRUNCATE snap;
> ERROR 42809: snapshot dba.snap is read-only
SET SQLMODE INVERTA;
REFRESH SNAPSHOT snap COMPLETE;
> REFRESH SNAPSHOT 3
> WARNING 01000: REFRESH SNAPSHOT has also committed the changes that came before it
COMMIT;
SET SQLMODE ADABAS_D;
SELECT COUNT(*) FROM snap WHERE k > 0;
> 3
SELECT tablename, type, snapshot_log, comment FROM tables;
> DIRECT | VIEW | NO | NULL
> KID | TABLE | YES | NULL
> L | TABLE | NO | NULL
> M | TABLE | NO | NULL
> N | TABLE | NO | NULL
> P | TABLE | NO | parents
> SNAP | SNAPSHOT | NO | NULL
> SYN | SYNONYM | NO | NULL
> W | VIEW | NO | NULL
SELECT snapshotname FROM snapshots;
> SNAP
SELECT definition FROM snapshotdefs;
> SELECT k FROM kid
CLEAR SNAPSHOT LOG ON kid;
> WARNING 01000: a snapshot log has no effect, since every refresh is complete
DROP SNAPSHOT LOG ON kid;
DROP SNAPSHOT LOG ON kid;
> ERROR 42704: dba.kid has no snapshot log
DROP SNAPSHOT kid;
> ERROR 42809: dba.kid is no snapshot
DROP SNAPSHOT snap;
UPDATE STATISTICS kid;
> WARNING 01000: UPDATE STATISTICS has no effect on plans, which are made from the lists as they are
UPDATE STAT COLUMN kid.k;
> WARNING 01000: UPDATE STATISTICS has no effect on plans, which are made from the lists as they are
UPDATE STATISTICS *;
> WARNING 01000: UPDATE STATISTICS has no effect on plans, which are made from the lists as they are
SELECT description, numeric_value FROM sysdba.tablestatistics WHERE tablename = 'KID';
> ROWS | 3
SELECT numeric_value FROM indexstatistics WHERE tablename = 'KID';
> 3
SELECT columnname, distinctvalues FROM optimizerstatistics WHERE tablename = 'KID';
> K | 3
> NULL | 3
DROP TABLE kid;
SELECT * FROM w;
> ERROR 42P01, SQLCODE -4004: there is no table or view dba.w

-- Temporary tables leave the transaction open.
COMMIT;
INSERT m VALUES (5);
> INSERT 1
CREATE TABLE temp.m AS SELECT a + 1 a FROM m;
> CREATE TABLE AS 1
SELECT * FROM temp.m;
> 6
ROLLBACK;
SELECT * FROM temp.m;
> ERROR 42P01, SQLCODE -4004: there is no table or view temp.m
CREATE TABLE temp.m LIKE m;
SELECT (SELECT COUNT(*) FROM m), (SELECT COUNT(*) FROM temp.m) FROM dual;
> 0 | 0
CREATE VIEW v AS SELECT * FROM temp.m;
> ERROR 42P17: a definition cannot use m, which belongs to this connection or its mode
CREATE VIEW temp.v AS SELECT * FROM m;
> ERROR 3F000: only CREATE TEMPORARY TABLE makes things in the schema TEMP
CREATE TABLE temp.i (a INTEGER) IGNORE ROLLBACK;
CREATE TABLE temp.f (a INTEGER REFERENCES m);
> ERROR 42830: no foreign key can lead from or to a temporary table
COMMIT;
\session second
SET SQLMODE ADABAS_D;
SELECT * FROM temp.m;
> ERROR 42P01, SQLCODE -4004: there is no table or view temp.m
CREATE TABLE temp.m LIKE p;
DROP TABLE temp.m;
COMMIT;
\session first
COMMIT RELEASE;
SELECT * FROM temp.m;
> ERROR 42P01, SQLCODE -4004: there is no table or view temp.m
