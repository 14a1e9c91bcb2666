SET SQLMODE ADABAS_D;
CREATE TABLE seat (n FIXED(2) KEY, guest CHAR(5));
INSERT seat VALUES (1, 'ann');
> INSERT 1
INSERT seat VALUES (2, 'bob');
> INSERT 1
COMMIT;

-- SHARE locks on a table and on its rows go together, in either order.
LOCK ROW seat KEY n = 1 IN SHARE MODE;
\session second
SET SQLMODE ADABAS_D;
LOCK (NOWAIT) TABLE seat IN SHARE MODE;
LOCK (NOWAIT) TABLE seat IN EXCLUSIVE MODE;
> ERROR 55P03, SQLCODE 500: file 1001 (seat): the file is held by another transaction (response 145)
\session first
COMMIT;
LOCK (NOWAIT) ROW seat KEY n = 2 IN SHARE MODE;
LOCK (NOWAIT) ROW seat KEY n = 2 IN EXCLUSIVE MODE;
> ERROR 55P03, SQLCODE 500: file 1001 (seat): the file is held by another transaction (response 145)
COMMIT;
\session second
COMMIT;

-- UNLOCK gives up only the kind of lock that it names.
LOCK ROW seat KEY n = 1 ROW seat KEY n = 9 IN EXCLUSIVE MODE;
> WARNING 01000: seat has no such row, so naming it has no effect
UNLOCK ROW seat KEY n = 1 IN SHARE MODE;
> WARNING 01000: UNLOCK has no effect on a row that has been changed, or has no such lock
\session first
LOCK (NOWAIT) ROW seat KEY n = 1 OPTIMISTIC;
> ERROR 55P03, SQLCODE 500: file 1001 (seat), ISN 1: the record is held by another transaction (response 145)
\session second
UNLOCK ROW seat KEY n = 1 IN EXCLUSIVE MODE;
\session first
LOCK (NOWAIT) ROW seat KEY n = 1 OPTIMISTIC;

-- An optimistic lock that is kept still knows the row as it first was.
\session second
UPDATE seat SET guest = 'cy' KEY n = 1;
> UPDATE 1
COMMIT;
\session first
COMMIT KEEP LOCK ROW seat KEY n = 1 OPTIMISTIC;
UPDATE seat SET guest = 'dee' KEY n = 1;
> ERROR 55006: another transaction has changed a row since its optimistic lock
ROLLBACK;

-- Result tables and cursors take optimistic locks too.
SELECT one (guest) FROM seat WHERE n = 1 WITH LOCK OPTIMISTIC;
> DECLARE CURSOR 1
DECLARE two CURSOR FOR SELECT guest FROM seat WHERE n = 2 FOR UPDATE WITH LOCK OPTIMISTIC;
> DECLARE CURSOR 1
OPEN two;
FETCH two INTO :guest;
> bob
\session second
UPDATE seat SET guest = 'eve';
> UPDATE 2
COMMIT;
\session first
UPDATE seat SET guest = 'fay' KEY n = 1;
> ERROR 55006: another transaction has changed a row since its optimistic lock
UPDATE seat SET guest = 'fay' WHERE CURRENT OF two;
> ERROR 55006: another transaction has changed a row since its optimistic lock
ROLLBACK;

-- Level 3 keeps the whole table as it is.
SELECT guest FROM seat WHERE n = 1 WITH LOCK ISOLATION LEVEL 3;
> eve
\session second
\start INSERT seat VALUES (3, 'gus')
> waits
\session first
COMMIT;
\session second
\finish
> INSERT 1
COMMIT;

-- A cursor that is on no row changes none.
SELECT r (n, NULL nothing) FROM seat ORDER BY n FOR UPDATE;
> DECLARE CURSOR 3
DELETE seat WHERE CURRENT OF r;
> SQLCODE 100
> WARNING 01000: cursor r is not on a row, so nothing was changed
FETCH r INTO :n, :nothing;
> 1 | NULL
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids NULL for :nothing, which has no indicator
DELETE seat WHERE CURRENT OF r;
> DELETE 1
UPDATE seat SET guest = 'hal' WHERE CURRENT OF r;
> SQLCODE 100
> WARNING 01000: cursor r is not on a row, so nothing was changed
SUBTRANS BEGIN;
SELECT s (n) FROM seat ORDER BY n;
> DECLARE CURSOR 2
SUBTRANS ROLLBACK;
FETCH s INTO :n;
> 2
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids FETCH from a result table that SUBTRANS ROLLBACK would have closed
UPDATE seat SET guest = 'ida' WHERE CURRENT OF s;
> UPDATE 1
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a change through a cursor without FOR UPDATE

-- FOR REUSE keeps the result without a name as it was.
SELECT guest FROM seat ORDER BY n FOR REUSE;
> ida
> gus
DELETE seat;
> DELETE 2
FETCH INTO :guest;
> ida
ROLLBACK;

-- IGNORE ROLLBACK keeps a temporary table and its rows, and nothing else.
CREATE TABLE diary (n FIXED(2)) IGNORE ROLLBACK;
> ERROR 42P16: IGNORE ROLLBACK is for temporary tables
CREATE TABLE gone (n FIXED(2));
CREATE TABLE TEMP.trail (n FIXED(2) KEY, mark CHAR(2) BYTE, since DATE) IGNORE ROLLBACK;
INSERT TEMP.trail SELECT n, X'0001', '20010203' FROM seat;
> INSERT 3
DELETE seat;
> DELETE 3
ROLLBACK;
SUBTRANS BEGIN;
DELETE TEMP.trail KEY n = 2;
> DELETE 1
SUBTRANS ROLLBACK;
ROLLBACK;
SELECT n, HEX(mark), since FROM TEMP.trail ORDER BY n;
> 1 | 0001 | 20010203
> 3 | 0001 | 20010203
SELECT COUNT(*) FROM seat;
> 3
EXISTS TABLE gone;
> ERROR 42P01, SQLCODE -4004: there is no table or view dba.gone
COMMIT;
CREATE TABLE TEMP.blank (n FIXED(2)) IGNORE ROLLBACK;
ROLLBACK;
SELECT COUNT(*) FROM TEMP.blank;
> 0
COMMIT;

-- A result table whose rows cannot be locked is still made.
SELECT kinds (guest) FROM seat GROUP BY guest WITH LOCK OPTIMISTIC;
> DECLARE CURSOR 2
> WARNING 01000: an optimistic lock has no effect on rows that are not those of one table
DECLARE pairs CURSOR FOR SELECT a.n FROM seat a, seat b WITH LOCK OPTIMISTIC;
> DECLARE CURSOR 9
> WARNING 01000: an optimistic lock has no effect on rows that are not those of one table
SELECT twice (n) FROM seat UNION SELECT n FROM seat WITH LOCK OPTIMISTIC;
> DECLARE CURSOR 3
> WARNING 01000: an optimistic lock has no effect on rows that are not those of one table
COMMIT;
