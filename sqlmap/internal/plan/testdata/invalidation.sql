-- A prepared statement is planned again when what it rests on has changed.
CREATE TABLE a (id INT, k INT);
CREATE TABLE b (id INT, k INT);
CREATE INDEX by_id ON a (id);
INSERT INTO a VALUES (1, 1), (2, 2);
> INSERT 2
INSERT INTO b SELECT g, 1 + g % 2 FROM generate_series(1, 30) g;
> INSERT 30

-- The first row of a hash join shows which side is the larger, and so is not kept in memory.
PREPARE joined AS SELECT a.id, b.id FROM a JOIN b USING (k) LIMIT 1;
EXECUTE joined;
> 2 | 1
INSERT INTO a SELECT g, 0 FROM generate_series(3, 200) g;
> INSERT 198
EXECUTE joined;
> 1 | 2
DELETE FROM a WHERE k = 0;
> DELETE 198
EXECUTE joined;
> 2 | 1

PREPARE found AS SELECT * FROM a WHERE id = 2;
EXECUTE found;
> 2 | 2
DROP INDEX by_id;
INSERT INTO a VALUES (2, 3);
> INSERT 1
EXECUTE found;
> 2 | 2
> 2 | 3
ALTER TABLE a DROP COLUMN k;
EXECUTE found;
> 2
> 2

CREATE VIEW v AS SELECT 1 AS x;
PREPARE shown AS SELECT x FROM v;
EXECUTE shown;
> 1
CREATE OR REPLACE VIEW v AS SELECT 2 AS x;
EXECUTE shown;
> 2

CREATE USER ann;
GRANT SELECT ON b TO ann;
\session other ann
SELECT count(*) FROM dba.b;
> 30
\session first
REVOKE SELECT ON b FROM ann;
\session other
SELECT count(*) FROM dba.b;
> ERROR 42501: user ann has no SELECT privilege on dba.b
