-- The values of k are 0 to 999 and NULL. Those of s are the same as texts, and blank for 0.
CREATE TABLE big (id INT PRIMARY KEY, k INT, listed INT, s VARCHAR(12), d DECIMAL(29, 0));
CREATE INDEX by_listed ON big (listed, id);
CREATE INDEX by_s ON big (s);
INSERT INTO big SELECT g, g % 1000, g % 1000, CASE WHEN g % 1000 = 0 THEN '' ELSE (g % 1000)::text END, g FROM generate_series(1, 40000) g;
> INSERT 40000
INSERT INTO big VALUES (0, NULL, NULL, NULL, 100000000000000000000000);
> INSERT 1
CREATE TABLE few (k INT, s TEXT, d DECIMAL(29, 0));
INSERT INTO few VALUES (0, '', 1), (7, '7  ', 2), (7, '7', 2), (NULL, NULL, NULL), (5000, 'none', 0), (-2000000000, 'x', -1);
> INSERT 6

-- As a filter and as a search, with NULLs, duplicates, empty values and padding
SELECT count(*) FROM big JOIN few ON big.k = few.k;
> 120
SELECT count(*) FROM big JOIN few ON listed = few.k;
> 120
SELECT count(*) FROM big JOIN few ON big.s = few.s;
> 120
SELECT count(*) FROM big JOIN few ON big.s = few.s AND big.k = few.k WHERE id > 20000;
> 60
SELECT count(*) FROM big JOIN few ON big.d = few.d;
> 3
SELECT count(*) FROM big JOIN few ON big.k = few.k WHERE few.k IS NULL;
> 0
SELECT count(*), count(id) FROM few LEFT JOIN big ON big.k = few.k;
> 123 | 120
SELECT count(*), count(few.k) FROM big LEFT JOIN few ON big.k = few.k;
> 40041 | 120

-- Semi and anti joins that keep the small side in the table
SELECT k FROM few WHERE EXISTS (SELECT 1 FROM big WHERE big.k = few.k) ORDER BY 1;
> 0
> 7
> 7
SELECT k FROM few WHERE NOT EXISTS (SELECT 1 FROM big WHERE big.k = few.k) ORDER BY 1;
> -2000000000
> 5000
> NULL
SELECT k FROM few WHERE NOT EXISTS (SELECT 1 FROM big WHERE big.k = few.k AND id < few.k + 500) ORDER BY 1;
> -2000000000
> 0
> 5000
> NULL

-- Keys pass a grouping, but not a limit, a window or a volatile function.
SELECT sum(n) FROM few JOIN (SELECT k, count(*) AS n FROM big GROUP BY k) g USING (k);
> 120
SELECT count(*) FROM few JOIN (SELECT k FROM big WHERE id > 0 ORDER BY id LIMIT 1000) g USING (k);
> 3
SELECT max(n) FROM few JOIN (SELECT k, count(*) OVER () AS n FROM big) g USING (k);
> 40001
EXPLAIN SELECT r FROM few JOIN (SELECT k, random() AS r FROM big) g USING (k);
> Project r
>   Hash join on k = k
>     Project k, random()
>       Scan big
>     Scan few

-- Nor do they reach the side that an outer join makes up, where its NULLs would divide by zero.
SELECT count(*) FROM few JOIN (
  SELECT q.k FROM big p LEFT JOIN big q ON p.id = q.id WHERE p.id > 0 AND 1 / coalesce(q.id, 0) >= 0) g USING (k);
> 120

-- A transaction's own changes are found.
BEGIN;
UPDATE big SET listed = 5000 WHERE id IN (7, 8);
> UPDATE 2
SELECT few.k, count(*) FROM big JOIN few ON listed = few.k GROUP BY 1 ORDER BY 1;
> 0 | 40
> 7 | 78
> 5000 | 2
ROLLBACK;

-- An automatic index gives what the scans before it did.
SELECT count(n), sum(n) FROM (SELECT (SELECT max(id + 0) FROM big WHERE k = o.k) AS n FROM big o WHERE id <= 1000) g;
> 1000 | 39500500
SELECT sum((SELECT count(*) FROM big WHERE k = o.id AND id > 39000)) FROM big o WHERE id BETWEEN 900 AND 1100;
> 100
SELECT sum((SELECT id FROM big WHERE k = o.id ORDER BY SEQNO(0) DESC LIMIT 1)) FROM big o WHERE id BETWEEN 1 AND 100;
> 3905050
SELECT sum((SELECT count(*) FROM big WHERE k = nullif(o.id % 100, o.id / 100 * 50))) FROM big o WHERE id BETWEEN 1 AND 199;
> 7920

-- The search for a join order
SELECT count(*) FROM big p, big q, big r, few WHERE p.id = q.id AND p.k = r.id AND r.k + 0 = q.k AND q.k + 0 >= few.k + 0;
> 159360
