CREATE TABLE t (n INT PRIMARY KEY, pay INT);
INSERT INTO t VALUES (1, 10), (2, 20);
> INSERT 2
CREATE VIEW v AS SELECT n FROM t;
CREATE USER clerk;
GRANT SELECT ON t TO clerk;

-- Two transactions share a row, and neither changes it until it is alone.
BEGIN;
SELECT pay FROM t WHERE n = 1 FOR SHARE;
> 10
\session second
BEGIN;
SELECT pay FROM t WHERE n = 1 FOR SHARE NOWAIT;
> 10
SELECT pay FROM t WHERE n = 1 FOR UPDATE NOWAIT;
> ERROR 55P03: file 1001 (t), ISN 1: the record is held by another transaction (response 145)
\start UPDATE t SET pay = 11 WHERE n = 1
> waits
\session first
COMMIT;
\session second
\finish
> UPDATE 1
COMMIT;

-- The same goes for a table, also when a view names it.
\session first
BEGIN;
LOCK TABLE v IN SHARE MODE;
\session second
BEGIN;
LOCK (NOWAIT) TABLE t IN SHARE MODE;
SELECT SUM(pay) FROM t WITH LOCK (NOWAIT);
> 31
\start DELETE FROM t WHERE n = 2
> waits
\session first
COMMIT;
\session second
\finish
> DELETE 1
\session first
BEGIN;
LOCK (NOWAIT) TABLE t IN SHARE MODE;
> ERROR 55P03: file 1001 (t): the file is held by another transaction (response 145)
ROLLBACK;
\session second
COMMIT;

-- Who may only read a table cannot keep other lockers out.
\session third clerk
SET SQLMODE ADABAS_D;
LOCK TABLE dba.t IN EXCLUSIVE MODE;
> ERROR 42501: user clerk has no UPDATE privilege on dba.t
LOCK TABLE dba.t IN SHARE MODE;
COMMIT;
