-- WHERE CURRENT OF changes the row that was fetched, wherever that has moved.
CREATE CLUSTER c (
  CREATE TABLE boats (boat INT NOT NULL PRIMARY KEY),
  CREATE TABLE trips (boat INT NOT NULL, trip SEQNO(1) NOT NULL, miles INT NOT NULL, PRIMARY KEY (boat, trip), FOREIGN KEY (boat) REFERENCES boats),
  CREATE TABLE stops (boat INT NOT NULL, trip SEQNO(1) NOT NULL, stop SEQNO(2) NOT NULL, port CHAR(5), FOREIGN KEY (boat, trip) REFERENCES trips));
INSERT INTO boats VALUES (1);
> INSERT 1
INSERT INTO trips (boat, miles) VALUES (1, 10), (1, 20), (1, 30), (1, 40);
> INSERT 4
INSERT INTO stops (boat, trip, port) VALUES (1, 3, 'Kiel'), (1, 3, 'Kiel'), (1, 3, 'Riga'), (1, 4, 'Oslo');
> INSERT 4
DECLARE k CURSOR FOR SELECT miles FROM trips;
DECLARE s CURSOR FOR SELECT port FROM stops;

-- After deletes through the cursor and beside it.
BEGIN;
OPEN k;
FETCH k;
> 10
DELETE FROM trips WHERE CURRENT OF k;
> DELETE 1
UPDATE trips SET miles = 0 WHERE CURRENT OF k;
> ERROR 24000: cursor k is not on a row
FETCH 2 k;
> 20
> 30
DELETE FROM trips WHERE miles = 20;
> DELETE 1
UPDATE trips SET miles = miles + 1 WHERE CURRENT OF k RETURNING trip, miles;
> 1 | 31
ROLLBACK;

-- After a delete that is undone.
BEGIN;
OPEN k;
FETCH k;
> 10
SAVEPOINT p;
DELETE FROM trips WHERE CURRENT OF k;
> DELETE 1
ROLLBACK TO p;
UPDATE trips SET miles = miles + 1 WHERE CURRENT OF k RETURNING trip, miles;
> 1 | 11
FETCH k;
> 20
DELETE FROM trips WHERE CURRENT OF k RETURNING miles;
> 20
ROLLBACK;

-- The row itself has gone, and another has its number.
BEGIN;
OPEN k;
FETCH 4 k;
> 10
> 20
> 30
> 40
DELETE FROM trips WHERE miles = 40;
> DELETE 1
INSERT INTO trips (boat, miles) VALUES (1, 50);
> INSERT 1
UPDATE trips SET miles = 0 WHERE CURRENT OF k;
> SQLCODE 100
ROLLBACK;

-- What the cursor saw has been undone.
BEGIN;
SAVEPOINT p;
DELETE FROM trips WHERE miles = 10;
> DELETE 1
OPEN k;
FETCH k;
> 20
ROLLBACK TO p;
UPDATE trips SET miles = 0 WHERE CURRENT OF k;
> ERROR 24000: the record with ISN 1 has changed so that the cursor's row of trips cannot be found again
ROLLBACK;

-- On the second level, among equal values, with the parent moving too.
BEGIN;
OPEN s;
FETCH 2 s;
> Kiel
> Kiel
DELETE FROM stops WHERE trip = 3 AND stop = 1;
> DELETE 1
DELETE FROM trips WHERE miles = 10;
> DELETE 1
UPDATE stops SET port = 'Visby' WHERE CURRENT OF s RETURNING trip, stop;
> 2 | 1
FETCH 2 s;
> Riga
> Oslo
UPDATE stops SET port = 'Bodo' WHERE CURRENT OF s RETURNING trip, stop;
> 3 | 1
ROLLBACK;

-- After TRUNCATE, a new record has the ISN.
BEGIN;
OPEN k;
FETCH k;
> 10
TRUNCATE boats;
INSERT INTO boats VALUES (2);
> INSERT 1
INSERT INTO trips (boat, miles) VALUES (2, 99);
> INSERT 1
DELETE FROM trips WHERE CURRENT OF k;
> SQLCODE 100
ROLLBACK;

-- After another session's delete, also one that it has to wait for.
BEGIN;
OPEN k;
FETCH 3 k;
> 10
> 20
> 30
\session other
DELETE FROM trips WHERE miles = 10;
> DELETE 1
BEGIN;
DELETE FROM trips WHERE miles = 20;
> DELETE 1
\session first
\start UPDATE trips SET miles = miles + 1 WHERE CURRENT OF k RETURNING trip, miles
> waits
\session other
COMMIT;
\session first
\finish
> 1 | 31

-- Across a COMMIT.
DELETE FROM trips WHERE CURRENT OF k;
> DELETE 1
COMMIT KEEPING ALL;
FETCH k;
> 40
UPDATE trips SET miles = miles + 1 WHERE CURRENT OF k RETURNING trip, miles;
> 1 | 41
CLOSE k;

-- Through a view, and with a cursor that scrolls.
INSERT INTO trips (boat, miles) VALUES (1, 60), (1, 70);
> INSERT 2
CREATE VIEW far AS SELECT boat, miles FROM trips WHERE miles > 50;
BEGIN;
DECLARE f SCROLL CURSOR FOR SELECT miles FROM far;
OPEN f;
FETCH LAST f;
> 70
DELETE FROM trips WHERE miles = 41;
> DELETE 1
FETCH PRIOR f;
> 60
UPDATE far SET miles = miles + 1 WHERE CURRENT OF f;
> UPDATE 1
UPDATE boats SET boat = 2 WHERE CURRENT OF f;
> ERROR 24000: cursor f reads far, not boats
COMMIT;
SELECT trip, miles FROM trips;
> 1 | 61
> 2 | 70
