-- The scripts here run in memory, and again with every statement counted as too large for that.
CREATE CLUSTER c (
  CREATE TABLE boats (boat INT NOT NULL PRIMARY KEY),
  CREATE TABLE trips (boat INT NOT NULL, trip SEQNO(1) NOT NULL, miles INT NOT NULL, PRIMARY KEY (boat, trip), FOREIGN KEY (boat) REFERENCES boats));
INSERT INTO boats VALUES (1), (2);
> INSERT 2
INSERT INTO trips (boat, miles) VALUES (1, 10), (1, 20), (2, 30), (2, 40);
> INSERT 4

-- The rows of a record that has lost none keep their addresses, and a cursor finds them.
DECLARE k CURSOR FOR SELECT miles FROM trips;
BEGIN;
OPEN k;
FETCH k;
> 10
DELETE FROM trips WHERE miles = 30;
> DELETE 1
SELECT ctid FROM trips WHERE boat = 1;
> (1,1)
> (1,2)
UPDATE trips SET miles = 11 WHERE CURRENT OF k;
> UPDATE 1
COMMIT;
SELECT boat, trip, miles FROM trips;
> 1 | 1 | 11
> 1 | 2 | 20
> 2 | 1 | 40

-- A cursor does not take a new record for the one that had its ISN before.
CREATE TABLE t (id SEQNO, n INT);
INSERT INTO t (n) VALUES (1);
> INSERT 1
DECLARE old CURSOR FOR SELECT n FROM t;
BEGIN;
OPEN old;
FETCH old;
> 1
\session other
DELETE FROM t;
> DELETE 1
INSERT INTO t (id, n) SELECT 9001 - n, n FROM generate_series(1, 9000) n;
> INSERT 9000
\session first
UPDATE t SET n = 0 WHERE CURRENT OF old;
> SQLCODE 100
COMMIT;
SELECT n FROM t WHERE id = 1;
> 9000

-- Nor does it where the file reuses ISNs.
CREATE TABLESPACE FOR TABLE r (ISNREUSE = YES);
CREATE TABLE r (id SEQNO, n INT);
INSERT INTO r (n) VALUES (1), (2);
> INSERT 2
DECLARE reused CURSOR FOR SELECT n FROM r;
BEGIN;
OPEN reused;
FETCH reused;
> 1
\session other
DELETE FROM r WHERE n = 1;
> DELETE 1
INSERT INTO r (n) VALUES (3);
> INSERT 1
\session first
UPDATE r SET n = 0 WHERE CURRENT OF reused;
> SQLCODE 100
FETCH reused;
> 2
UPDATE r SET n = 20 WHERE CURRENT OF reused;
> UPDATE 1
COMMIT;
SELECT id, n FROM r;
> 1 | 3
> 2 | 20
