-- Who may define, and what goes with a privilege.
CREATE USER ann;
CREATE USER bob;
CREATE TABLE t (a INT, b INT);
INSERT INTO t VALUES (1, 2);
> INSERT 1
GRANT SELECT ON t TO ann WITH GRANT OPTION;
\session ann ann
TRUNCATE dba.t;
> ERROR 42501: user ann has no DELETE privilege on dba.t
ALTER TABLE dba.t ADD COLUMN c INT;
> ERROR 42501: dba.t belongs to dba; user ann may not change it
DROP TABLE dba.t;
> ERROR 42501: dba.t belongs to dba; user ann may not change it
GRANT SELECT ON dba.t TO bob;
\session bob bob
SELECT * FROM dba.t;
> 1 | 2
\session first
REVOKE SELECT ON t FROM ann RESTRICT;
> ERROR 2BP01: the privilege cannot be revoked, because the SELECT privilege that ann granted bob on dba.t depends on it
REVOKE SELECT ON t FROM ann CASCADE;
\session bob
SELECT * FROM dba.t;
> ERROR 42501: user bob has no SELECT privilege on dba.t

-- TRUNCATE needs DELETE on all that it empties.
\session first
CREATE TABLE parent (id INT PRIMARY KEY);
CREATE TABLE child (id INT REFERENCES parent);
GRANT DELETE ON parent TO bob;
\session bob
TRUNCATE dba.parent CASCADE;
> ERROR 42501: user bob has no DELETE privilege on dba.child

-- A new column of an old name has no privileges.
\session first
GRANT UPDATE (b) ON t TO bob;
ALTER TABLE t DROP COLUMN b;
ALTER TABLE t ADD COLUMN b INT;
\session bob
UPDATE dba.t SET b = 1;
> ERROR 42501: user bob has no UPDATE privilege on dba.t
