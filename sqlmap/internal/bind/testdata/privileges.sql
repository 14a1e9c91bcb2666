-- A column needs its privilege wherever it is read.
CREATE TABLE t (id INT, secret INT);
INSERT INTO t VALUES (1, 7);
> INSERT 1
CREATE VIEW v AS SELECT id, secret + 1 AS derived FROM t;
CREATE USER ann;
GRANT SELECT (id), UPDATE (id) ON t TO ann;
GRANT SELECT ON v TO ann;
\session other ann
SELECT id FROM dba.t;
> 1
SELECT * FROM dba.t;
> ERROR 42501: user ann has no SELECT privilege on column secret of dba.t
SELECT id FROM dba.t WHERE EXISTS (SELECT 1 WHERE secret = 7);
> ERROR 42501: user ann has no SELECT privilege on column secret of dba.t
SELECT id FROM dba.t ORDER BY secret;
> ERROR 42501: user ann has no SELECT privilege on column secret of dba.t
SELECT count(*) FROM dba.t a JOIN dba.t b USING (secret);
> ERROR 42501: user ann has no SELECT privilege on column secret of dba.t
UPDATE dba.t SET id = secret;
> ERROR 42501: user ann has no SELECT privilege on column secret of dba.t
UPDATE dba.t SET id = 2 RETURNING secret;
> ERROR 42501: user ann has no SELECT privilege on column secret of dba.t
-- A view reads with the privileges of its owner.
SELECT derived FROM dba.v;
> 8
