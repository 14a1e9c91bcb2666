-- ON CONFLICT, MERGE and WITH on a master and its subtables.
CREATE CLUSTER c (
  CREATE TABLE boats (boat INT NOT NULL PRIMARY KEY, nr SEQNO(0) NOT NULL, name CHAR(8)),
  CREATE TABLE trips (boat INT NOT NULL, trip SEQNO(1) NOT NULL, miles INT NOT NULL, PRIMARY KEY (boat, trip), FOREIGN KEY (boat) REFERENCES boats),
  CREATE TABLE stops (boat INT NOT NULL, trip SEQNO(1) NOT NULL, stop SEQNO(2) NOT NULL, port CHAR(5), FOREIGN KEY (boat, trip) REFERENCES trips));
WITH b AS (INSERT INTO boats (boat) VALUES (1) RETURNING boat),
  t AS (INSERT INTO trips (boat, miles) SELECT boat, 10 * n FROM b, generate_series(1, 4) g (n) RETURNING boat, trip)
INSERT INTO stops (boat, trip, port) SELECT boat, trip, 'Kiel' FROM t WHERE trip = 4 RETURNING *;
> 1 | 4 | 1 | Kiel
INSERT INTO boats VALUES (2, 1, 'Tern'), (3, 7, 'Auk') ON CONFLICT (nr) DO UPDATE SET name = excluded.name RETURNING *;
> 1 | 1 | Tern
> 3 | 7 | Auk
INSERT INTO boats VALUES (4, 7, 'Skua') ON CONFLICT DO NOTHING;
> SQLCODE 100
INSERT INTO trips VALUES (1, 2, 5), (1, 5, 50) ON CONFLICT (boat, trip) DO UPDATE SET miles = trips.miles + excluded.miles RETURNING *;
> 1 | 2 | 25
> 1 | 5 | 50
INSERT INTO trips VALUES (1, 7, 0) ON CONFLICT DO NOTHING;
> ERROR 428C9: column "trip" of trips: the new occurrence gets number 6, not 7
INSERT INTO trips VALUES (1, 1, 0) ON CONFLICT (trip) DO NOTHING;
> ERROR 42P10: trips has no primary key, unique constraint or unique index on just the columns that ON CONFLICT names
INSERT INTO stops VALUES (1, 4, 1, 'Riga'), (1, 4, 2, 'Oslo') ON CONFLICT (boat, trip, stop) DO UPDATE SET port = excluded.port RETURNING *;
> 1 | 4 | 1 | Riga
> 1 | 4 | 2 | Oslo

-- A row is found again after another part has moved it, and a new one is not met.
WITH gone AS (DELETE FROM trips WHERE trip = 1), added AS (INSERT INTO trips (boat, miles) VALUES (1, 30))
UPDATE trips SET miles = miles + 1 WHERE miles IN (10, 30) RETURNING trip, miles;
> 2 | 31
MERGE INTO trips t USING (VALUES (1, 0), (2, 33), (4, 0), (9, 90)) v (n, m) ON t.boat = 1 AND t.trip = n
  WHEN NOT MATCHED THEN INSERT (boat, miles) VALUES (1, m)
  WHEN MATCHED AND m = 0 THEN DELETE
  WHEN MATCHED THEN UPDATE SET miles = m
  RETURNING n, t.miles;
> 1 | 25
> 4 | 50
> 2 | 33
> 9 | 90
SELECT trip, miles FROM trips;
> 1 | 33
> 2 | 40
> 3 | 30
> 4 | 90
SELECT trip, port FROM stops;
> 2 | Riga
> 2 | Oslo

-- A unique index of a subtable keeps out only the values of other records.
CREATE UQINDEX one_boat ON trips (miles);
INSERT INTO trips (boat, miles) VALUES (3, 33), (3, 34) ON CONFLICT (miles) DO NOTHING RETURNING *;
> 3 | 1 | 34
INSERT INTO trips (boat, miles) VALUES (3, 33) ON CONFLICT (miles) DO UPDATE SET miles = 0;
> ERROR 0A000: DO UPDATE cannot go by index one_boat, since rows of trips in one record may share its values

EXPLAIN WITH b AS (INSERT INTO boats (boat) VALUES (1) ON CONFLICT (boat) DO UPDATE SET name = 'x' RETURNING boat)
MERGE INTO trips t USING b ON t.boat = b.boat WHEN MATCHED THEN DELETE;
> In turn
>   Insert into boats, or on conflict
>     Update boats
>   Merge into trips
>     Delete from trips
>     Project SEQNO(0), SEQNO(1), CASE WHEN SEQNO(0) IS NOT NULL THEN 0 ELSE NULL END
>       Hash left join on boat = boat
>         Read b
>           Values (0 rows)
>         Walk trips AS t inside each record
>           Scan boats

-- Each part needs its privilege, and a view's hidden rows stay out of reach.
CREATE TABLE dues (id INT PRIMARY KEY, amount INT, secret INT, CHECK (secret IS NULL OR amount < secret), CHECK (amount > 0));
INSERT INTO dues VALUES (1, 1, 5), (2, 200, NULL);
> INSERT 2
CREATE VIEW small AS SELECT id, amount FROM dues WHERE amount < 100;
CREATE USER clerk;
GRANT SELECT (id, amount), INSERT (id, amount) ON dues TO clerk;
GRANT ALL ON small TO clerk;
\session clerk clerk
INSERT INTO dba.dues (id, amount) VALUES (1, 2) ON CONFLICT (id) DO NOTHING;
> SQLCODE 100
INSERT INTO dba.dues (id, amount) VALUES (1, 2) ON CONFLICT (id) DO UPDATE SET amount = 2;
> ERROR 42501: user clerk has no UPDATE privilege on dba.dues
MERGE INTO dba.dues USING (VALUES (1)) v (n) ON id = n WHEN MATCHED THEN DELETE;
> ERROR 42501: user clerk has no DELETE privilege on dba.dues
MERGE INTO dba.dues USING (VALUES (1)) v (n) ON secret = n WHEN NOT MATCHED THEN INSERT (id) VALUES (9);
> ERROR 42501: user clerk has no SELECT privilege on column secret of dba.dues
WITH gone AS (DELETE FROM dba.dues) SELECT 1;
> ERROR 42501: user clerk has no DELETE privilege on dba.dues
INSERT INTO dba.small VALUES (1, 2) ON CONFLICT (id) DO UPDATE SET amount = small.amount + excluded.amount RETURNING *;
> 1 | 3
INSERT INTO dba.small VALUES (2, 2) ON CONFLICT (id) DO UPDATE SET id = 2 RETURNING *;
> ERROR 44000: the new row conflicts with one that view dba.small does not show
MERGE INTO dba.small USING (VALUES (1), (2)) v (n) ON id = n WHEN MATCHED THEN UPDATE SET amount = 4 RETURNING id;
> 1
\session first
GRANT UPDATE (amount) ON dues TO clerk;
\session clerk
INSERT INTO dba.dues (id) VALUES (1) ON CONFLICT (id) DO UPDATE SET amount = dues.secret;
> ERROR 42501: user clerk has no SELECT privilege on column secret of dba.dues
INSERT INTO dba.dues (id) VALUES (1) ON CONFLICT (id) DO UPDATE SET secret = 1;
> ERROR 42501: user clerk has no UPDATE privilege on column secret of dba.dues

-- The message of a check quotes only a condition whose columns the user may know of.
UPDATE dba.dues SET amount = 50 WHERE id = 1;
> ERROR 23514: the row violates check constraint "dues_check" of dues
UPDATE dba.dues SET amount = 0 WHERE id = 1;
> ERROR 23514: the row violates check constraint "dues_check_2" of dues: amount > 0
