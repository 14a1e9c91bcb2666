SET SQLMODE POSTGRES;
CREATE TABLE t (n INT PRIMARY KEY, code INT UNIQUE, pay INT);
CREATE USER clerk;
GRANT SELECT ON t TO clerk;

-- A weak mode lets writers in, and a strong one does not.
BEGIN;
LOCK t IN ROW EXCLUSIVE MODE;
\session second
INSERT INTO public.t VALUES (1, 1, 1);
> INSERT 1
BEGIN;
LOCK public.t NOWAIT;
> ERROR 55P03: file 1001 (t): the file is held by another transaction (response 145)
ROLLBACK;
\session first
LOCK TABLE t IN SHARE ROW EXCLUSIVE MODE;
\session second
\start DELETE FROM public.t
> waits
\session first
COMMIT AND CHAIN;
\session second
\finish
> DELETE 1

-- A snapshot shows what was committed while its first statement waited for the lock.
\session first
INSERT INTO t VALUES (2, 2, 2);
> INSERT 1
\session second
BEGIN ISOLATION LEVEL REPEATABLE READ;
\start LOCK public.t
> waits
\session first
COMMIT;
\session second
\finish
SELECT n FROM public.t;
> 2
COMMIT;

-- Only a writer can keep writers out.
\session clerk clerk
SET SQLMODE POSTGRES;
BEGIN;
LOCK t IN ACCESS SHARE MODE;
LOCK t;
> ERROR 42501: user clerk has no UPDATE privilege on public.t
ROLLBACK;
