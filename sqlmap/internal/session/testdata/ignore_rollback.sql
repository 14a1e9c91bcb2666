-- The rows that ROLLBACK spares keep their generated values.
CREATE TEMP TABLE trail (n INTEGER GENERATED ALWAYS AS IDENTITY, v INTEGER) IGNORE ROLLBACK;
BEGIN;
INSERT INTO trail (v) VALUES (4);
> INSERT 1
ROLLBACK;
SELECT * FROM trail;
> 1 | 4

-- A rollback would take a changed definition from under them.
SET SQLMODE ADABAS_D;
ALTER TABLE TEMP.trail ADD (w INTEGER);
> ERROR 0A000: trail has IGNORE ROLLBACK, and so cannot be altered
RENAME TABLE TEMP.trail TO track;
> ERROR 0A000: trail has IGNORE ROLLBACK, and so cannot be altered

-- A table that was dropped stays so, also if another has taken its name.
DROP TABLE TEMP.trail;
CREATE TABLE TEMP.trail (word CHAR(3)) IGNORE ROLLBACK;
INSERT TEMP.trail VALUES ('new');
> INSERT 1
ROLLBACK;
SELECT * FROM TEMP.trail;
> new
DROP TABLE TEMP.trail;
ROLLBACK;
EXISTS TABLE TEMP.trail;
> ERROR 42P01, SQLCODE -4004: there is no table or view temp.trail
