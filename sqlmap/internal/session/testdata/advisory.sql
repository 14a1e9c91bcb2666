-- A lock of the session counts, and outlasts ROLLBACK.
BEGIN;
SELECT pg_advisory_lock(1), pg_try_advisory_lock(1);
>  | true
ROLLBACK;
SELECT pg_advisory_unlock(1), pg_advisory_unlock_shared(1);
> true | false
> WARNING 01000: the session does not hold advisory lock 1 in that mode
\session second
SELECT pg_try_advisory_lock(1), pg_try_advisory_lock_shared(1), pg_try_advisory_xact_lock(0, 1), pg_try_advisory_lock(NULL);
> false | false | true | NULL
SELECT pg_advisory_unlock(1);
> false
> WARNING 01000: the session does not hold advisory lock 1 in that mode
\start SELECT pg_advisory_lock_shared(1), 'granted'
> waits

-- Giving up the exclusive lock leaves the shared one.
\session first
SELECT pg_advisory_lock_shared(1), pg_advisory_unlock(1);
>  | true
\session second
\finish
>  | granted
SELECT pg_try_advisory_lock(1);
> false
\session first
SELECT pg_advisory_unlock_all(), pg_try_advisory_xact_lock(0, 1);
>  | true
\session second
SELECT pg_try_advisory_lock(1);
> true
DISCARD ALL;

-- Those of a transaction end with it or with their savepoint, and in no other way.
BEGIN;
SELECT pg_try_advisory_xact_lock(2);
> true
SAVEPOINT s;
SELECT pg_try_advisory_xact_lock(2), pg_try_advisory_xact_lock(3), pg_advisory_unlock(2), pg_advisory_unlock_all();
> true | true | false |
> WARNING 01000: the session does not hold advisory lock 2 in that mode
ROLLBACK TO s;
\session first
SELECT n, pg_try_advisory_xact_lock(n) FROM generate_series(1, 3) g (n);
> 1 | true
> 2 | false
> 3 | true
SET lock_timeout = '10ms';
SELECT pg_advisory_lock(2);
> ERROR 55P03: advisory lock 2 is still held by another session after 10ms (response 145)
RESET lock_timeout;
SET statement_timeout = '10ms';
SELECT pg_advisory_lock(2);
> ERROR 57014: the statement took longer than statement_timeout
RESET statement_timeout;
\start SELECT pg_advisory_lock(2), 'granted'
> waits
\session second
COMMIT;
\session first
\finish
>  | granted

-- A deadlock through a record and a lock, closed by either.
CREATE TABLE t (n INT);
INSERT INTO t VALUES (0);
> INSERT 1
\session second
BEGIN;
UPDATE t SET n = 1;
> UPDATE 1
\start SELECT pg_advisory_xact_lock(2), 'granted'
> waits
\session first
UPDATE t SET n = 2;
> ERROR 40P01: file 1001 (t), ISN 1: deadlock: the record is held by a transaction that waits for this one, which was backed out; run it again (response 9)
SELECT pg_advisory_unlock(2), pg_try_advisory_lock(4);
> true | true
\session second
\finish
>  | granted
\session first
\start UPDATE t SET n = n + 10
> waits
\session second
SELECT pg_advisory_lock(4);
> ERROR 40P01: deadlock: advisory lock 4 is held by a session that waits for this one, whose transaction was backed out (response 9)
\session first
\finish
> UPDATE 1
SELECT n, pg_try_advisory_lock(2) FROM t;
> 10 | true

-- The end of a connection.
\session second
ROLLBACK;
\start SELECT pg_advisory_lock(4), 'granted'
> waits
\session first
DISCONNECT;
\session second
\finish
>  | granted
