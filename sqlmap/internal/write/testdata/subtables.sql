-- A change to a subtable takes no other row along.
CREATE CLUSTER c (
  CREATE TABLE boats (boat INT NOT NULL PRIMARY KEY),
  CREATE TABLE trips (boat INT NOT NULL, trip SEQNO(1) NOT NULL, miles INT, PRIMARY KEY (boat, trip), FOREIGN KEY (boat) REFERENCES boats),
  CREATE TABLE stops (boat INT NOT NULL, trip SEQNO(1) NOT NULL, stop SEQNO(2) NOT NULL, port CHAR(5), FOREIGN KEY (boat, trip) REFERENCES trips));
INSERT INTO boats VALUES (1);
> INSERT 1
INSERT INTO trips (boat, miles) VALUES (1, 10), (1, 20), (1, 30);
> INSERT 3
UPDATE trips SET miles = NULL WHERE trip = 2;
> UPDATE 1
DELETE FROM trips WHERE trip = 3;
> DELETE 1
INSERT INTO trips (boat) VALUES (1);
> INSERT 1
SELECT trip, miles FROM trips;
> 1 | 10
> 2 | NULL
> 3 | NULL
DELETE FROM trips WHERE trip >= 2;
> DELETE 2

-- A trip stays without any value, since its stops have no null suppression.
INSERT INTO trips (boat, miles) VALUES (1, 20);
> INSERT 1
INSERT INTO stops (boat, trip, port) VALUES (1, 2, 'Kiel');
> INSERT 1
UPDATE trips SET miles = NULL WHERE trip = 2;
> UPDATE 1
UPDATE stops SET port = NULL;
> UPDATE 1
DELETE FROM stops;
> DELETE 1
SELECT t.trip, miles, stop, port FROM trips t LEFT JOIN stops s USING (boat, trip) ORDER BY 1;
> 1 | 10 | NULL | NULL
> 2 | NULL | NULL | NULL

-- Without such a subtable, an empty row stays only before another.
CREATE CLUSTER d (
  CREATE TABLE m (id INT NOT NULL PRIMARY KEY),
  CREATE TABLE p (id INT NOT NULL, ps SEQNO(1) NOT NULL, a INT, PRIMARY KEY (id, ps), FOREIGN KEY (id) REFERENCES m));
INSERT INTO m VALUES (1);
> INSERT 1
INSERT INTO p (id, a) VALUES (1, 4), (1, 5), (1, 6);
> INSERT 3
UPDATE p SET a = NULL WHERE ps = 2;
> UPDATE 1
DELETE FROM p WHERE a = 6;
> ERROR 22000: occurrence 2 of p in the record with ISN 1 is all empty, and null suppression would drop such an occurrence once it is the last
UPDATE p SET a = NULL WHERE a = 6;
> ERROR 22000: the row of p would be all empty, and null suppression does not keep such an occurrence
INSERT INTO p (id) VALUES (1);
> ERROR 22000: the row of p would be all empty, and null suppression does not keep such an occurrence
SELECT ps, a FROM p;
> 1 | 4
> 2 | NULL
> 3 | 6
DELETE FROM p WHERE ps > 1;
> DELETE 2

-- Several rows of a record go at once.
UPDATE trips SET miles = 20 WHERE trip = 2;
> UPDATE 1
INSERT INTO trips (boat, miles) VALUES (1, 30), (1, 40), (1, 50);
> INSERT 3
DELETE FROM trips WHERE trip IN (1, 3, 4) RETURNING miles;
> 10
> 30
> 40
SELECT trip, miles FROM trips;
> 1 | 20
> 2 | 50
UPDATE trips SET trip = 7;
> ERROR 428C9: column "trip" of trips: a SEQNO cannot change from 1 to 7
UPDATE trips SET boat = 2;
> ERROR 23503: column "boat" of trips: a row cannot move from 1 to 2

-- MU fields.
\define 20 pairs 1,ID,2,U,DE,UQ%1,MA,4,A,MU,NU%1,MB,4,A,MU,NU
\load 20 {"ID":1,"MA":["a","b","c"],"MB":["x","y","z"]}
UPDATE pairs_ma SET ma = NULL WHERE ma = 'a';
> ERROR 22000: column "ma" of pairs_ma: value 1 of MU field MA would be empty, and null suppression would move the later ones down
UPDATE pairs_ma SET ma = NULL WHERE ma = 'c';
> ERROR 22000: the row of pairs_ma would be all empty, and null suppression does not keep such an occurrence
DELETE FROM pairs_mb WHERE mb = 'x';
> DELETE 1
\records 20
> {"isn":1,"ID":1,"MA":["a","b","c"],"MB":["y","z"]}

-- Once a table shows them side by side, they move only together.
CREATE CLUSTER DESCRIPTION e FILE NUMBER 20 (
  CREATE TABLE DESCRIPTION head (id SEQNO(0) NOT NULL PRIMARY KEY),
  CREATE TABLE DESCRIPTION pair (id SEQNO(0) NOT NULL, n SEQNO(1) NOT NULL, a CHAR(4) SHORTNAME 'MA', b CHAR(4) SHORTNAME 'MB',
    FOREIGN KEY (id) REFERENCES head));
DELETE FROM pairs_ma WHERE ma = 'a';
> ERROR 23000: removing a value of MA alone would put it out of step with MB, which pair shows beside it
DELETE FROM pair WHERE a = 'a';
> DELETE 1
SELECT n, a, b FROM pair;
> 1 | b | z
> 2 | c | NULL

-- A group of MU fields alone has no value by which to keep an occurrence.
\define 21 lists 1,ID,2,U%1,PG,PE%2,MA,4,A,MU,NU
\load 21 {"ID":1,"PG":[{"MA":["a"]},{"MA":["b"]}]}
DELETE FROM lists_ma WHERE ma = 'b';
> DELETE 1
> WARNING 01000: occurrence 2 of lists_pg in the record with ISN 1 is all empty, and null suppression drops such an occurrence once it is the last
\records 21
> {"isn":1,"ID":1,"PG":[{"MA":["a"]}]}
