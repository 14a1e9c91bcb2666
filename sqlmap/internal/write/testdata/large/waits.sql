CREATE TABLE t (n INT);
CREATE TABLE elsewhere (n INT);
INSERT INTO t VALUES (1), (2);
> INSERT 2

-- Above READ COMMITTED, only another's change to the same file keeps a statement in memory.
BEGIN ISOLATION LEVEL REPEATABLE READ;
SELECT COUNT(*) FROM elsewhere;
> 0
\session other
INSERT INTO elsewhere VALUES (1);
> INSERT 1
\session first
UPDATE t SET n = n + 1;
> UPDATE 2
SELECT COUNT(*) FROM elsewhere;
> 0
\session other
\start INSERT INTO t VALUES (0)
> waits
\session first
COMMIT;
\session other
\finish
> INSERT 1
