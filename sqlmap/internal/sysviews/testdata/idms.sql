SET SQLMODE IDMS;
CREATE SCHEMA port DEFAULT AREA seg.main;
> WARNING 01000: DEFAULT AREA seg.main has no effect
SET SESSION CURRENT SCHEMA port;
CREATE TABLE quay (id INTEGER NOT NULL, name VARCHAR(8));
CREATE UNIQUE CALC ON quay (id);
CREATE TABLE ship (id INTEGER NOT NULL, quay INTEGER, toll UNSIGNED DEC(7,2), crew NUM(3)) IN sea.deep ESTIMATED ROWS 9;
> WARNING 01000: IN sea.deep has no effect
> WARNING 01000: ESTIMATED ROWS 9 has no effect
CREATE INDEX by_toll ON ship (toll DESC, id) COMPRESSED INDEX BLOCK CONTAINS 5 KEY;
> WARNING 01000: COMPRESSED has no effect
> WARNING 01000: INDEX BLOCK CONTAINS 5 KEY has no effect
CREATE CONSTRAINT moored ship (quay) REFERENCES quay (id) LINKED CLUSTERED ORDER BY (crew DESC) UNIQUE;
> WARNING 01000: CLUSTERED has no effect
CREATE VIEW dear AS SELECT id FROM ship WHERE toll > 9;
CREATE TABLE PROCEDURE tides (n INTEGER) EXTERNAL NAME tide SYSTEM MODE;
> WARNING 01000: SYSTEM MODE has no effect
CREATE KEY first ON tides (n);
> WARNING 01000: CREATE KEY first ON tides (n) has no effect
CREATE PROCEDURE fee (n INTEGER) EXTERNAL NAME fees;
PREPARE MODULE reads PROCEDURE one FROM 'SELECT COUNT(*) FROM ship, dear';
CREATE ACCESS MODULE am FROM reads;
CREATE ACCESS MODULE am VERSION 10 FROM reads READ ONLY DEFAULT ISOLATION CURSOR STABILITY;
CREATE SCHEMA old FOR NONSQL SCHEMA dict.net VERSION 2 DBNAME base;
> WARNING 01000: FOR NONSQL SCHEMA dict.net VERSION 2 has no effect
> WARNING 01000: DBNAME base has no effect

SELECT name, type, segment, area, dictionary, ntwkschema, version, uuser FROM system.schema ORDER BY 1;
> DBA | R | NULL | NULL | NULL | NULL | NULL | NULL
> OLD | N | NULL | NULL | DICT | NET | 2 | DBA
> PORT | R | SEG | MAIN | NULL | NULL | NULL | DBA
SELECT name, segment, area, locmode, estrows, numreferencing, procmode, numpages FROM system.table WHERE schema = 'PORT' ORDER BY 1;
> DEAR | NULL | NULL | D | NULL | 0 | NULL | NULL
> FEE | NULL | NULL | D | NULL | 0 | U | NULL
> QUAY | SEG | MAIN | C | NULL | 0 | NULL | NULL
> SHIP | SEA | DEEP | D | 9 | 1 | NULL | NULL
> TIDES | NULL | NULL | D | NULL | 0 | S | NULL
SELECT name, utime > ctime, ctime > '2020-01-01-00.00.00' FROM system.table WHERE type = 'T' ORDER BY 1;
> QUAY | true | true
> SHIP | true | true
SELECT table, name, typecode, vlength FROM system.column WHERE table IN ('QUAY', 'SHIP') ORDER BY 1, number;
> QUAY | ID | 4 | 4
> QUAY | NAME | 12 | 10
> SHIP | ID | 4 | 4
> SHIP | QUAY | 4 | 4
> SHIP | TOLL | 129 | 4
> SHIP | CREW | 2 | 3
SELECT name, area, ixorders, compress, cluster, ixblkcontains FROM system.index ORDER BY 1;
> BY_TOLL | DEEP | DA | Y | N | 5
> FIRST | NULL | A | N | N | NULL
> MOORED LINK | DEEP | AD | N | N | NULL
> QUAY CALC | MAIN | A | N | N | NULL
SELECT name, numsortcols, sortorder, cluster, unique, compress FROM system.constraint;
> MOORED | 1 | D | Y | Y | N
SELECT sortcolumns FROM system.constraint;
> 00040000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000
SELECT refnumber, number FROM system.constkey;
> 1 | 2
SELECT name, version, tabschema, table, type FROM system.amdep ORDER BY 2, 4;
> AM | 1 | PORT | DEAR | V
> AM | 1 | PORT | SHIP | T
> AM | 10 | PORT | DEAR | V
> AM | 10 | PORT | SHIP | T
SELECT segment, name, lowpage FROM system.area ORDER BY 1;
> SEA | DEEP | NULL
> SEG | MAIN | NULL
SELECT name FROM system.segment ORDER BY 1;
> SEA
> SEG
SELECT name, pagesize FROM system.buffer;
> SQLCODE 100
-- The further columns are read only by name.
SELECT * FROM system.am ORDER BY 2;
> AM | 1 | PORT
> AM | 10 | PORT

CREATE USER ann;
COMMIT;
\session ann ann
SET SQLMODE IDMS;
SELECT name FROM system.amdep UNION SELECT name FROM system.area;
> SQLCODE 100
