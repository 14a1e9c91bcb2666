-- Where a record's rows have moved down, a cursor does not take one for another.
CREATE CLUSTER c (
  CREATE TABLE boats (boat INT NOT NULL PRIMARY KEY),
  CREATE TABLE trips (boat INT NOT NULL, trip SEQNO(1) NOT NULL, miles INT NOT NULL, PRIMARY KEY (boat, trip), FOREIGN KEY (boat) REFERENCES boats));
INSERT INTO boats VALUES (1);
> INSERT 1
INSERT INTO trips (boat, miles) VALUES (1, 10), (1, 20), (1, 30);
> INSERT 3
DECLARE k CURSOR FOR SELECT miles FROM trips;
BEGIN;
OPEN k;
FETCH 2 k;
> 10
> 20
DELETE FROM trips WHERE miles = 10;
> DELETE 1
UPDATE trips SET miles = 0 WHERE CURRENT OF k;
> ERROR 24000: the record with ISN 1 has changed so that the cursor's row of trips cannot be found again
COMMIT;
SELECT trip, miles FROM trips;
> 1 | 20
> 2 | 30
