-- ON CONFLICT and MERGE beside another writer.
CREATE TABLE hits (page INT PRIMARY KEY, n INT);

-- A key that is being stored is a conflict once that commits, and none if it does not.
BEGIN;
INSERT INTO hits VALUES (1, 1);
> INSERT 1
\session second
\start INSERT INTO hits VALUES (1, 10) ON CONFLICT (page) DO UPDATE SET n = hits.n + excluded.n RETURNING n
> waits
\session first
COMMIT;
\session second
\finish
> 11
BEGIN;
INSERT INTO hits VALUES (2, 1);
> INSERT 1
\session first
\start INSERT INTO hits VALUES (2, 20) ON CONFLICT DO NOTHING RETURNING n
> waits
\session second
ROLLBACK;
\session first
\finish
> 20

-- While one waits for the row, its holder can still give up the key.
BEGIN;
UPDATE hits SET n = 0 WHERE page = 1;
> UPDATE 1
\session second
\start INSERT INTO hits VALUES (1, 30) ON CONFLICT (page) DO UPDATE SET n = -1 RETURNING *
> waits
\session first
UPDATE hits SET page = 3 WHERE page = 1;
> UPDATE 1
COMMIT;
\session second
\finish
> 1 | 30

-- DO NOTHING keeps no hold.
BEGIN;
INSERT INTO hits VALUES (3, 0) ON CONFLICT DO NOTHING;
> SQLCODE 100
\session first
DELETE FROM hits WHERE page = 3;
> DELETE 1
\session second
COMMIT;

-- A snapshot cannot conflict with a row that it does not show.
BEGIN ISOLATION LEVEL REPEATABLE READ;
SELECT COUNT(*) FROM hits;
> 2
\session first
INSERT INTO hits VALUES (4, 4);
> INSERT 1
\session second
INSERT INTO hits VALUES (4, 0) ON CONFLICT DO NOTHING;
> ERROR 40001: file 1001 (hits), ISN 4: a concurrent transaction changed the record, so this one was backed out; run it again (response 9)
ROLLBACK;

-- MERGE chooses its actions again by what the other has left.
BEGIN;
DELETE FROM hits WHERE page = 1;
> DELETE 1
UPDATE hits SET n = 100 WHERE page = 2;
> UPDATE 1
\session first
\start MERGE INTO hits USING (VALUES (1), (2), (4)) v (p) ON page = p WHEN MATCHED AND n < 100 THEN DELETE WHEN MATCHED THEN UPDATE SET n = n + 1 WHEN NOT MATCHED THEN INSERT VALUES (p, 0)
> waits
\session second
COMMIT;
\session first
\finish
> MERGE 3
SELECT * FROM hits ORDER BY page;
> 1 | 0
> 2 | 101

-- A WITH query judges a changed row again, as a statement of its own does.
BEGIN;
UPDATE hits SET n = n + 5;
> UPDATE 2
\session second
\start WITH bumped AS (UPDATE hits SET n = n + 1 WHERE n < 103 RETURNING *) SELECT * FROM bumped
> waits
\session first
COMMIT;
\session second
\finish
> 1 | 6
