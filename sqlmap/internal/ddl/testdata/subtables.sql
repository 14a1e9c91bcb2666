-- ALTER TABLE loses no row or zero of a subtable in silence.
CREATE CLUSTER c (
  CREATE TABLE boats (boat INT NOT NULL PRIMARY KEY),
  CREATE TABLE trips (boat INT NOT NULL, trip SEQNO(1) NOT NULL, miles INT NOT NULL, skipper VARCHAR(5), days INT,
    PRIMARY KEY (boat, trip), FOREIGN KEY (boat) REFERENCES boats),
  CREATE TABLE stops (boat INT NOT NULL, trip SEQNO(1) NOT NULL, stop SEQNO(2) NOT NULL, port CHAR(5) NOT NULL, nights INT,
    FOREIGN KEY (boat, trip) REFERENCES trips));
INSERT INTO boats VALUES (1);
> INSERT 1
INSERT INTO trips (boat, miles, skipper, days) VALUES (1, 0, 'Ann', 1), (1, 5, NULL, NULL);
> INSERT 2
INSERT INTO stops (boat, trip, port, nights) VALUES (1, 1, '', 2), (1, 1, 'Riga', NULL);
> INSERT 2
ALTER TABLE trips ALTER miles DROP NOT NULL;
> ERROR 22000: column miles of dba.trips holds zero or blanks, which would turn into NULL
ALTER TABLE stops ALTER port DROP NOT NULL;
> ERROR 22000: column port of dba.stops holds zero or blanks, which would turn into NULL
UPDATE trips SET miles = 1 WHERE miles = 0;
> UPDATE 1
ALTER TABLE trips ALTER miles DROP NOT NULL;
ALTER TABLE trips ALTER miles SET NOT NULL;
ALTER TABLE trips ALTER skipper SET NOT NULL;
> ERROR 23502: column skipper of dba.trips holds NULL
ALTER TABLE stops DROP COLUMN port;
SELECT trip, stop, nights FROM stops;
> 1 | 1 | 2
> 1 | 2 | NULL
ALTER TABLE trips DROP COLUMN boat;
> ERROR 2BP01: column boat of dba.trips ties it to its parent, and cannot be dropped

-- New columns.
ALTER TABLE trips ADD COLUMN sailed DATE NOT NULL;
> ERROR 23502: column sailed of dba.trips needs a default for the rows that exist
ALTER TABLE trips ADD COLUMN sailed DATE NOT NULL DEFAULT DATE '2020-01-01';
ALTER TABLE trips ADD COLUMN crew INT NOT NULL;
> WARNING 01000: column crew has no default, so the 2 rows of dba.trips get its empty value: zero or blanks
ALTER TABLE trips ADD COLUMN fee INT DEFAULT 0;
> WARNING 01000: column "fee" of trips: 0 is stored as the empty value, which reads as NULL
SELECT trip, sailed, crew, fee FROM trips;
> 1 | 2020-01-01 | 0 | NULL
> 2 | 2020-01-01 | 0 | NULL

-- Where all fields have null suppression, the last row rests on its values.
CREATE CLUSTER d (
  CREATE TABLE m (id INT NOT NULL PRIMARY KEY),
  CREATE TABLE p (id INT NOT NULL, ps SEQNO(1) NOT NULL, a INT, b INT, c INT NOT NULL, PRIMARY KEY (id, ps), FOREIGN KEY (id) REFERENCES m));
INSERT INTO m VALUES (1);
> INSERT 1
INSERT INTO p (id, a, b, c) VALUES (1, 1, 1, 1), (1, NULL, NULL, 0);
> INSERT 2
ALTER TABLE p DROP COLUMN c;
> ERROR 22000: without that column 1 rows of dba.p would be all empty, and null suppression would drop them
UPDATE p SET a = 2 WHERE ps = 2;
> UPDATE 1
ALTER TABLE p DROP COLUMN c;
ALTER TABLE p DROP COLUMN a;
> ERROR 22000: without that column 1 rows of dba.p would be all empty, and null suppression would drop them
SELECT ps, a, b FROM p;
> 1 | 1 | 1
> 2 | 2 | NULL

-- Parallel MU fields have as many rows as the longest.
\define 20 pairs 1,MA,4,A,MU,NU%1,MB,4,A,MU,NU
\load 20 {"MA":["a","b"],"MB":["x"]}
CREATE CLUSTER DESCRIPTION e FILE NUMBER 20 (
  CREATE TABLE DESCRIPTION head (id SEQNO(0) NOT NULL PRIMARY KEY),
  CREATE TABLE DESCRIPTION pair (id SEQNO(0) NOT NULL, n SEQNO(1) NOT NULL, a CHAR(4) SHORTNAME 'MA', b CHAR(4) SHORTNAME 'MB',
    FOREIGN KEY (id) REFERENCES head));
ALTER TABLE pair DROP COLUMN a;
> WARNING 01000: dba.pair no longer shows 1 rows, which have no value in its other columns
\records 20
> {"isn":1,"MA":["a","b"],"MB":["x"]}

-- A row may rest on a value of its own subtable.
CREATE CLUSTER f (
  CREATE TABLE top (id INT NOT NULL PRIMARY KEY),
  CREATE TABLE middle (id INT NOT NULL, ms SEQNO(1) NOT NULL, a INT, PRIMARY KEY (id, ms), FOREIGN KEY (id) REFERENCES top),
  CREATE TABLE low (id INT NOT NULL, ms SEQNO(1) NOT NULL, ls SEQNO(2) NOT NULL, b INT, c INT SUPPRESSION, FOREIGN KEY (id, ms) REFERENCES middle));
INSERT INTO top VALUES (1);
> INSERT 1
INSERT INTO middle (id, a) VALUES (1, 1), (1, NULL);
> INSERT 2
ALTER TABLE low DROP COLUMN b;
> ERROR 22000: without that column 1 rows of dba.middle would be all empty, and null suppression would drop them
SELECT ms, a FROM middle;
> 1 | 1
> 2 | NULL
