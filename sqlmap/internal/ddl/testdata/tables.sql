-- A definition checks the rows that exist, and changes nothing if they fail.
CREATE TABLE t (id INT, a VARCHAR(10), b DECIMAL(20,10));
INSERT INTO t VALUES (1, 'long value', 1.5), (1, NULL, -2);
> INSERT 2
ALTER TABLE t ADD PRIMARY KEY (id);
> ERROR 23505: duplicate key (id) violates unique constraint "t_pkey" of t: duplicate value 1 of the unique descriptor id (AA): the record with ISN 1 has it already
CREATE UNIQUE INDEX t_id ON t (id);
> ERROR 23505: duplicate key (id) violates unique constraint "t_id" of t: duplicate value 1 of the unique descriptor id (AA): the record with ISN 1 has it already
ALTER TABLE t ALTER a SET NOT NULL;
> ERROR 23502: column a of dba.t holds NULL
ALTER TABLE t ALTER a TYPE VARCHAR(4);
> ERROR 22001: column "a" of t, in the record with ISN 1: "long value" has 10 characters, too many for VARCHAR(4)
ALTER TABLE t ADD CHECK (b > 0);
> ERROR 23514: check constraint t_check of dba.t is violated
ALTER TABLE t ADD COLUMN c INT DEFAULT 3, ADD COLUMN d INT NOT NULL;
> ERROR 23502: column d of dba.t holds NULL
INSERT INTO t VALUES (NULL, NULL, -1);
> INSERT 1
CREATE TABLE keys (id INT PRIMARY KEY);
ALTER TABLE t ADD FOREIGN KEY (id) REFERENCES keys;
> ERROR 23503: foreign key t_id_fkey of dba.t finds no row of dba.keys
INSERT INTO keys VALUES (1);
> INSERT 1
ALTER TABLE t ADD FOREIGN KEY (id) REFERENCES keys;

CREATE TABLE cubes AS SELECT b * b * b AS x FROM t;
> CREATE TABLE AS 3
> WARNING 01S07: column x gets the type DECIMAL(29,20), and rounds the 30 decimals of the query
SELECT * FROM cubes ORDER BY x;
> -8.00000000000000000000
> -1.00000000000000000000
> 3.37500000000000000000
CREATE TABLE broken AS SELECT 1 / (id - 1) AS x FROM t;
> ERROR 22012: division by zero
SELECT * FROM broken;
> ERROR 42P01: there is no table or view dba.broken

-- What depends on something keeps it, follows its name, or goes with it.
CREATE VIEW v AS SELECT id, a FROM t WHERE id = 1;
CREATE VIEW w AS SELECT a FROM v;
ALTER TABLE t RENAME COLUMN a TO label;
ALTER TABLE t RENAME TO renamed;
SELECT * FROM w;
> long value
> NULL
ALTER TABLE renamed DROP COLUMN label;
> ERROR 2BP01: column label of dba.renamed cannot be dropped, because view dba.v depends on it
ALTER TABLE renamed DROP COLUMN b;
DROP TABLE keys;
> ERROR 2BP01: dba.keys cannot be dropped, because constraint t_id_fkey of dba.renamed depends on it
DROP TABLE keys CASCADE;
INSERT INTO renamed VALUES (9, 'free');
> INSERT 1
DROP VIEW v;
> ERROR 2BP01: dba.v cannot be dropped, because view dba.w depends on it
DROP TABLE renamed CASCADE;
SELECT * FROM w;
> ERROR 42P01: there is no table or view dba.w

-- A new foreign key is checked once those who change the parent have ended.
CREATE TABLE ports (id INT PRIMARY KEY);
INSERT INTO ports VALUES (1);
> INSERT 1
CREATE TABLE calls AS SELECT id AS port FROM ports;
> CREATE TABLE AS 1
BEGIN;
DELETE FROM ports;
> DELETE 1
\session other
\start ALTER TABLE calls ADD FOREIGN KEY (port) REFERENCES ports
> waits
\session first
COMMIT;
\session other
\finish
> ERROR 23503: foreign key calls_port_fkey of dba.calls finds no row of dba.ports

-- Domains may have the names of PostgreSQL's types.
CREATE DOMAIN json AS VARCHAR(5);
CREATE DOMAIN jsonb AS INTEGER;
CREATE TABLE of_domains (a json, b jsonb);
INSERT INTO of_domains VALUES ('plain', 1);
> INSERT 1
SELECT a, b + 1 FROM of_domains;
> plain | 2
