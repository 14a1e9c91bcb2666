SET SQLMODE ADABAS_D;
CREATE TABLE port (id FIXED(2) KEY, name CHAR(6), CONSTRAINT sane CHECK id > 0);
INSERT port VALUES (1, 'Kiel'), (2, 'Kiel');
> INSERT 2

-- The names of constraints and indexes are unique within a table.
CREATE TABLE trip (port FIXED(2) DEFAULT 77, CONSTRAINT sane CHECK port > 0, FOREIGN KEY home (port) REFERENCES port ON DELETE SET DEFAULT);
CREATE INDEX quick ON port (name);
CREATE INDEX quick ON trip (port);
DROP INDEX quick;
> ERROR 42702: both trip and port have an index quick
DROP INDEX quick ON trip;
ALTER TABLE trip ADD CONSTRAINT sane CHECK port < 99;
> ERROR 42710: dba.trip has a constraint named sane already

-- The default of such a foreign key needs no parent.
INSERT trip VALUES (1), (77);
> INSERT 2
INSERT trip VALUES (78);
> ERROR 23503: port has no row with id = 78, to which foreign key "home" of trip refers
DELETE port KEY id = 1;
> DELETE 1
SELECT port FROM trip;
> 77
> 77
DROP LINK home REFERENCES port;
CREATE LINK back FOREIGN KEY trip (port) REFERENCES port;
> ERROR 23503: foreign key back of dba.trip finds no row of dba.port
CREATE LINK back FOREIGN KEY trip (port) REFERENCES port ON DELETE SET DEFAULT;

-- A query gives the types, and DUPLICATES settles collisions.
CREATE TABLE once (id, PRIMARY KEY (id)) WITH REPLICATION AS SELECT port FROM trip IGNORE DUPLICATES;
> CREATE TABLE AS 1
> WARNING 01000: WITH REPLICATION has no effect
SELECT id FROM once;
> 77
INSERT trip VALUES (2) UPDATE DUPLICATES;
> INSERT 1
> WARNING 01000: DUPLICATES has no effect, since trip has no primary key

CREATE DOMAIN depth FIXED(4) DEFAULT 9 CHECK depth < 100;
CREATE TABLE dock (draught FIXED(2), sill depth);
ALTER TABLE dock COLUMN draught depth;
INSERT dock (sill) VALUES (1);
> INSERT 1
INSERT dock VALUES (100, 1);
> ERROR 23514: the row violates check constraint "depth" of dock: draught < 100
SELECT draught, defcolumnname, refdomainname FROM dock, col_refs_dom;
> 9 | SILL | DEPTH

-- What the original refuses runs, with a warning.
CREATE TABLE odd (stamp FIXED(19) DEFAULT 0 CHECK "STAMP" > 0, port FIXED(3) KEY, FOREIGN KEY (port) REFERENCES port ON DELETE SET DEFAULT);
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids the reserved word STAMP as a name, unless it is in quotes
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids more than 18 digits, as column stamp has
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids the KEY column port after one that is none
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids SET DEFAULT for column port, which has no default
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids column port to refer to one of another type or length
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a default that a check rejects, as column stamp has
CREATE INDEX port.name;
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a second index on the columns of quick
ALTER TABLE odd DROP port;
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids dropping column port, which is in the key or a foreign key
INSERT port VALUES (3, DEFAULT);
> INSERT 1
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids DEFAULT for column name, which has none
DELETE port KEY name = 'none';
> SQLCODE 100
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a KEY that is not the whole key of port
CREATE SNAPSHOT LOG ON port;
> WARNING 01000: a snapshot log has no effect, since every refresh is complete

-- A user sees the columns that were granted, and so does one made alike.
CREATE USER mate PASSWORD 4winds RESOURCE;
GRANT SELECT (name) ON port TO mate;
CREATE USER cook PASSWORD galley LIKE mate;
COMMIT;
CONNECT mate IDENTIFIED BY 4winds;
CONNECT cook IDENTIFIED BY galley LOCK NORMAL;
SELECT * FROM dba.port WHERE name IS NOT NULL;
> Kiel
SELECT id FROM dba.port;
> ERROR 42501: user cook has no SELECT privilege on column id of dba.port
CREATE TABLE copy_of LIKE dba.port;
SELECT columnname, columnprivileges, createdate FROM columns WHERE tablename = 'COPY_OF';
> NAME | SEL+ UPD+ | NULL
SELECT tablename FROM tables WHERE createdate > '20000101' AND createtime < '00240000' AND owner = USER;
> COPY_OF
SHOW PRIMARY KEY OF copy_of;
> SQLCODE 100
SHOW SYSDBA;
> DBA
SHOW INDEX dba.tr*;
> SQLCODE 100
SELECT SYSDBA(mate), (SELECT COUNT(*) FROM triggers) FROM localsysdba.dual;
> DBA | 0
EXPLAIN (how) SELECT 1 FROM sysdba.dual;
> Project 1
>   sysdba.dual
SELECT COUNT(pagecount), COUNT(strategy) > 0 FROM how;
> 0 | true
SELECT COUNT(*) FROM (SELECT * FROM how UNION SELECT 'x' FROM how) WHERE strategy = 'x';
> 1
