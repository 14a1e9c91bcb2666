CREATE TABLE t (id INT PRIMARY KEY, g INT, n INT, s VARCHAR(5));
INSERT INTO t VALUES (1, 1, 10, 'a'), (2, 1, 10, 'b'), (3, 1, 30, NULL), (4, 2, NULL, 'd'), (5, 2, 50, 'e'), (6, NULL, 60, 'a');
> INSERT 6
CREATE TABLE u (k INT, m INT);
INSERT INTO u VALUES (1, 10), (1, 20), (3, 30), (NULL, 60);
> INSERT 4

-- NULL matches nothing, and an outer join keeps the rows that it is in.
SELECT id, m FROM t JOIN u ON g = k ORDER BY id, m;
> 1 | 10
> 1 | 20
> 2 | 10
> 2 | 20
> 3 | 10
> 3 | 20
SELECT id, m FROM t LEFT JOIN u ON g = k AND n < m ORDER BY id, m;
> 1 | 20
> 2 | 20
> 3 | NULL
> 4 | NULL
> 5 | NULL
> 6 | NULL
SELECT id, m FROM t FULL JOIN u ON g = k AND n = m ORDER BY id, m;
> 1 | 10
> 2 | 10
> 3 | NULL
> 4 | NULL
> 5 | NULL
> 6 | NULL
> NULL | 20
> NULL | 30
> NULL | 60
SELECT id, m FROM t RIGHT JOIN u ON n > 2 * m ORDER BY m, id;
> 3 | 10
> 5 | 10
> 6 | 10
> 5 | 20
> 6 | 20
> NULL | 30
> NULL | 60
SELECT id, x FROM t LEFT JOIN LATERAL (SELECT m AS x FROM u WHERE k = id ORDER BY m DESC LIMIT 1) d ON true WHERE id < 4 ORDER BY id;
> 1 | 20
> 2 | NULL
> 3 | 30

SELECT id FROM t WHERE EXISTS (SELECT 1 FROM u WHERE k = g AND m > n) ORDER BY id;
> 1
> 2
SELECT id FROM t WHERE NOT EXISTS (SELECT 1 FROM u WHERE k = g) ORDER BY id;
> 4
> 5
> 6
SELECT count(*) FROM t WHERE g NOT IN (SELECT k FROM u);
> 0
SELECT id, g IN (SELECT k FROM u), (g, n) IN (SELECT k, m FROM u), n > ALL (SELECT m FROM u WHERE k = id), n < ANY (SELECT m FROM u) FROM t ORDER BY id;
> 1 | true | true | false | true
> 2 | true | true | true | true
> 3 | true | false | false | true
> 4 | NULL | NULL | true | NULL
> 5 | NULL | false | true | true
> 6 | NULL | NULL | true | false
SELECT (SELECT m FROM u WHERE k = 1);
> ERROR 21000: a subquery that stands for a value gave more than one row
