CREATE TABLE t (id INT, a TEXT, b TEXT);
INSERT INTO t (id) SELECT g FROM generate_series(1, 50) g;
> INSERT 50

-- A volatile value is computed once, wherever it is read.
SELECT count(*) FROM (SELECT random() AS r FROM t) d WHERE r NOT BETWEEN r AND r;
> 0
SELECT bool_and(r = s) FROM (SELECT r, r AS s FROM (SELECT random() AS r FROM t) d ORDER BY r) e;
> true
SELECT bool_and(r >= p) FROM (SELECT r, lag(r) OVER () AS p FROM (SELECT random() AS r FROM t ORDER BY 1) d) e;
> true
SELECT count(DISTINCT r), count(*) FROM t, (SELECT random() AS r) d;
> 1 | 50
SELECT count(DISTINCT r), count(*) FROM t LEFT JOIN (SELECT random() AS r) d ON id > 0;
> 1 | 50
WITH c AS (SELECT random() AS r FROM t) SELECT count(*) FROM c x JOIN c y USING (r);
> 50
WITH c AS (SELECT random() AS r) SELECT count(DISTINCT (SELECT r + 0 * id FROM c)) FROM t;
> 1
WITH c AS (SELECT id FROM t ORDER BY random() LIMIT 5) SELECT count(*) FROM (SELECT id FROM c UNION SELECT id FROM c) d;
> 5
SELECT count(*) FROM t WHERE id = ANY (ARRAY(SELECT id FROM t ORDER BY random() LIMIT 7));
> 7
SELECT count(*) FROM t JOIN (SELECT id FROM t ORDER BY random() LIMIT 7) d USING (id);
> 7
SELECT count(*) FROM t WHERE EXISTS (SELECT 1 FROM (SELECT 1) x WHERE id IN (SELECT id FROM t ORDER BY random() LIMIT 7));
> 7
-- Elsewhere it is computed for each row.
SELECT count(DISTINCT r) FROM t, LATERAL (SELECT random() + 0 * id AS r) d;
> 50
SELECT count(*) FROM (SELECT random() FROM t GROUP BY 1) d;
> 50

WITH c AS (SELECT gen_random_uuid()::text AS u) UPDATE t SET a = (SELECT u FROM c), b = (SELECT u FROM c);
> UPDATE 50
SELECT count(DISTINCT a), bool_and(a = b) FROM t;
> 1 | true
UPDATE t SET (a, b) = (SELECT u, u FROM (SELECT gen_random_uuid()::text || id AS u) d);
> UPDATE 50
SELECT count(DISTINCT left(a, 36)), bool_and(a = b) FROM t;
> 50 | true
WITH c AS (SELECT gen_random_uuid()::text AS u) INSERT INTO t VALUES (0, (SELECT u FROM c), (SELECT u FROM c)) RETURNING a = b;
> true
WITH c AS (SELECT id FROM t WHERE id > 0 ORDER BY random() LIMIT 5) DELETE FROM t WHERE id IN (SELECT id FROM c) RETURNING id IN (SELECT id FROM c);
> true
> true
> true
> true
> true
