CREATE CLUSTER c (
  CREATE TABLE boats (boat INT NOT NULL PRIMARY KEY, nr SEQNO(0) NOT NULL),
  CREATE TABLE trips (boat INT NOT NULL, trip SEQNO(1) NOT NULL, miles INT NOT NULL, PRIMARY KEY (boat, trip), FOREIGN KEY (boat) REFERENCES boats),
  CREATE TABLE stops (boat INT NOT NULL, trip SEQNO(1) NOT NULL, stop SEQNO(2) NOT NULL, port CHAR(5), FOREIGN KEY (boat, trip) REFERENCES trips));
INSERT INTO boats (boat) SELECT * FROM generate_series(1, 300);
> INSERT 300
INSERT INTO trips (boat, miles) VALUES (1, 10), (1, 20), (1, 30), (1, 40), (2, 10), (2, 10) RETURNING ctid;
> (1,1)
> (1,2)
> (1,3)
> (1,4)
> (2,1)
> (2,2)
INSERT INTO stops (boat, trip, port) VALUES (1, 3, 'Kiel'), (1, 3, 'Riga'), (1, 4, 'Oslo') RETURNING ctid;
> (1,769)
> (1,770)
> (1,1025)
SELECT b.ctid, t.ctid FROM boats b LEFT JOIN trips t USING (boat) WHERE boat IN (2, 3) ORDER BY 2 DESC;
> (3,1) | NULL
> (2,1) | (2,2)
> (2,1) | (2,1)
SELECT ctid FROM boats, trips;
> ERROR 42702: column ctid is ambiguous
SELECT ctid FROM (SELECT boat FROM boats) d;
> ERROR 42703: there is no column ctid
SELECT boat FROM boats WHERE ctid = '7,1';
> ERROR 22P02: "7,1" is not a valid TID
SELECT boat, CAST(ctid AS TEXT) FROM boats WHERE ctid IN ('(7,1)', '(8,2)', '(4294967295,1)', NULL);
> 7 | (7,1)
EXPLAIN SELECT t.miles FROM (VALUES (CAST('(1,2)' AS TID))) v (a) JOIN trips t ON t.ctid = a;
> Project miles
>   Look-up join
>     Values (1 row)
>     Walk trips AS t inside each record
>         filter: ctid(SEQNO(0), SEQNO(1)) = column1
>       Read boats
>           search: ISN: SEQNO(0) = isn_of(column1)
PREPARE look AS SELECT miles FROM trips WHERE ctid = $1;
EXECUTE look ('(1,2)');
> 20
EXPLAIN DELETE FROM boats WHERE ctid IN ('(7,1)', '(8,1)');
> Delete from boats
>   Read boats
>       search: ISN: SEQNO(0) IN (7, 8)
>       filter: ctid(SEQNO(0)) IN (CAST('(7,1)' AS TID), CAST('(8,1)' AS TID))
SELECT miles FROM trips WHERE ctid = (SELECT MAX(ctid) FROM boats WHERE boat = 1);
> 10
EXPLAIN DELETE FROM boats WHERE ctid IN (SELECT ctid FROM boats WHERE boat > 200 LIMIT 2);
> Delete from boats
>   Hash semi join on SEQNO(0) = isn_of(ctid) AND ctid(SEQNO(0)) = ctid
>     List ISNs of boats
>         join keys: SEQNO(0)
>     Limit 2
>       Project ctid(SEQNO(0))
>         List ISNs of boats
>             search: descriptor boat (AA): boat > 200
DELETE FROM boats WHERE ctid IN (SELECT ctid FROM boats WHERE boat > 200 ORDER BY boat LIMIT 2 FOR UPDATE SKIP LOCKED) RETURNING boat;
> 201
> 202
SELECT COUNT(*) FROM boats WHERE ctid NOT IN (SELECT t.ctid FROM boats b LEFT JOIN trips t USING (boat));
> 0
SELECT boat FROM boats WHERE ctid = ANY (ARRAY(SELECT ctid FROM boats WHERE boat = 5));
> 5
SELECT boat FROM boats WHERE ctid = ANY ('{"(5,1)"}');
> 5

-- One from an earlier transaction is refused for a subtable.
DELETE FROM trips WHERE ctid = '(1,1)';
> ERROR 55000: the ctid of a row of subtable trips lasts only for the transaction that has read it
DELETE FROM trips WHERE ctid = ANY ('{"(1,1)"}');
> ERROR 55000: the ctid of a row of subtable trips lasts only for the transaction that has read it
MERGE INTO trips USING (VALUES (CAST('(1,1)' AS TID))) v (a) ON ctid = a WHEN MATCHED THEN DELETE;
> ERROR 55000: the ctid of a row of subtable trips lasts only for the transaction that has read it
DELETE FROM trips WHERE ctid = ANY (ARRAY(SELECT ctid FROM trips WHERE miles < 0));
> SQLCODE 100
DELETE FROM boats WHERE ctid = '(7,1)';
> DELETE 1
DELETE FROM trips WHERE ctid NOT IN (SELECT MIN(ctid) FROM trips GROUP BY boat, miles) RETURNING ctid;
> (2,2)

-- An address stays with its row, whoever removes an earlier one.
BEGIN;
SELECT ctid, miles FROM trips WHERE boat = 1;
> (1,1) | 10
> (1,2) | 20
> (1,3) | 30
> (1,4) | 40
DELETE FROM trips WHERE ctid = '(1,1)' RETURNING miles;
> 10
DELETE FROM trips WHERE ctid = '(1,1)' RETURNING miles;
> SQLCODE 100
DELETE FROM stops WHERE ctid = '(1,769)' RETURNING port;
> Kiel
UPDATE stops SET port = 'Bonn' WHERE ctid = '(1,770)' RETURNING ctid, trip, stop;
> (1,770) | 2 | 1
DELETE FROM trips WHERE ctid = '(1,4)' RETURNING miles;
> 40
INSERT INTO trips (boat, miles) VALUES (1, 50) RETURNING ctid, trip;
> (1,5) | 3
SELECT ctid, trip, miles FROM trips WHERE boat = 1;
> (1,2) | 1 | 20
> (1,3) | 2 | 30
> (1,5) | 3 | 50
ROLLBACK;
BEGIN;
SELECT ctid FROM trips WHERE miles = 30;
> (1,3)
\session second
DELETE FROM trips WHERE boat = 1 AND miles = 10;
> DELETE 1
BEGIN;
DELETE FROM trips WHERE miles = 20;
> DELETE 1
\session first
\start UPDATE trips SET miles = miles + 1 WHERE ctid = '(1,3)' RETURNING ctid, trip, miles
> waits
\session second
COMMIT;
\session first
\finish
> (1,3) | 1 | 31

-- A new record at the ISN of a deleted one has another address.
DELETE FROM boats WHERE ctid = '(9,1)';
> DELETE 1
INSERT INTO boats VALUES (900, 9) RETURNING ctid;
> (9,2)
DELETE FROM boats WHERE ctid = '(9,1)';
> SQLCODE 100
COMMIT;

-- Parallel MU fields, of which one gets shorter.
\define 20 pairs 1,AA,4,A,MU,NU%1,AB,4,A,MU,NU
\load 20 {"AA": ["a", "b", "c"], "AB": ["w", "x", "y", "z"]}
CREATE CLUSTER DESCRIPTION p FILE NUMBER 20 (
  CREATE TABLE DESCRIPTION heads (id SEQNO(0) NOT NULL PRIMARY KEY),
  CREATE TABLE DESCRIPTION sides (id SEQNO(0) NOT NULL, n SEQNO(1) NOT NULL, l SHORTNAME 'AA', r SHORTNAME 'AB', FOREIGN KEY (id) REFERENCES heads));
BEGIN;
UPDATE sides SET l = NULL WHERE l = 'c' RETURNING ctid;
> (1,3)
DELETE FROM sides WHERE ctid = '(1,1)' RETURNING r;
> w
SELECT ctid, l, r FROM sides;
> (1,2) | b | x
> (1,3) | NULL | y
> (1,4) | NULL | z
COMMIT;
