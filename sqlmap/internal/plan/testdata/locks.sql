CREATE TABLE jobs (id INT PRIMARY KEY, urgency INT);
INSERT INTO jobs VALUES (1, 9), (2, 8), (3, 7), (4, 6);
> INSERT 4
BEGIN;
SELECT id FROM jobs ORDER BY urgency DESC LIMIT 2 FOR UPDATE;
> 1
> 2

-- A limit does not pass SKIP LOCKED, since the rows that it skips do not count.
\session other
BEGIN;
SELECT id FROM jobs ORDER BY urgency DESC LIMIT 1 FOR UPDATE SKIP LOCKED;
> 3
EXPLAIN SELECT id FROM jobs ORDER BY urgency DESC LIMIT 1 FOR UPDATE SKIP LOCKED;
> Project id, SEQNO(0)
>   Limit 1
>     Hold records of jobs, skipping those held
>       Project id, SEQNO(0), SEQNO(0)
>         Sort urgency DESC
>           Scan jobs
-- A condition does pass a lock, so that no other record is held.
SELECT id FROM (SELECT * FROM jobs FOR UPDATE NOWAIT) d WHERE urgency = 6;
> 4
