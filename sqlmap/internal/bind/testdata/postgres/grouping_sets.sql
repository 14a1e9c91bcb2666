SET SQLMODE POSTGRES;
CREATE TABLE catches (id INT PRIMARY KEY, port VARCHAR(5), kind VARCHAR(5) NOT NULL, kilos INT);
INSERT INTO catches VALUES (1, 'Kiel', 'cod', 10), (2, 'Kiel', 'eel', 5), (3, 'Riga', 'cod', 7), (4, NULL, 'cod', 1), (5, 'Kiel', 'cod', NULL);
> INSERT 5

SELECT port, kind, GROUPING(port, kind), COUNT(*), SUM(kilos) FROM catches GROUP BY ROLLUP (port, kind) ORDER BY 3, 1, 2;
> Kiel | cod | 0 | 2 | 10
> Kiel | eel | 0 | 1 | 5
> Riga | cod | 0 | 1 | 7
> NULL | cod | 0 | 1 | 1
> Kiel | NULL | 1 | 3 | 15
> Riga | NULL | 1 | 1 | 7
> NULL | NULL | 1 | 1 | 1
> NULL | NULL | 3 | 5 | 23
SELECT port, kind, COUNT(DISTINCT kilos) FROM catches GROUP BY CUBE (port, kind) HAVING GROUPING(port) = 1 ORDER BY kind;
> NULL | cod | 3
> NULL | eel | 1
> NULL | NULL | 4
SELECT port, kind, MAX(kilos) FROM catches GROUP BY GROUPING SETS (port, (kind), (), ()) ORDER BY GROUPING(kind, port), 1, 2;
> NULL | cod | 10
> NULL | eel | 5
> Kiel | NULL | 10
> Riga | NULL | 7
> NULL | NULL | 1
> NULL | NULL | 10
> NULL | NULL | 10
SELECT kind, port, kilos > 6, COUNT(*) FROM catches WHERE port = 'Kiel' GROUP BY kind, ROLLUP ((port, kilos > 6)) ORDER BY 1, 2, 3;
> cod | Kiel | true | 1
> cod | Kiel | NULL | 1
> cod | NULL | NULL | 2
> eel | Kiel | false | 1
> eel | NULL | NULL | 1
SELECT COUNT(*) FROM (SELECT 1 FROM catches GROUP BY ROLLUP (kind, port), GROUPING SETS (CUBE (kind), ROLLUP (port))) g;
> 33
SELECT COUNT(*) FROM (SELECT 1 FROM catches GROUP BY DISTINCT ROLLUP (kind, port), ROLLUP (kind, kilos)) g;
> 17
SELECT port, kind, GROUPING(kind) FROM catches GROUP BY (port, kind) ORDER BY 1, 2;
> Kiel | cod | 0
> Kiel | eel | 0
> Riga | cod | 0
> NULL | cod | 0

-- A key is NULL after the grouping, and not inside an aggregate.
SELECT upper(kind) AS k, COALESCE(upper(kind), 'all'), MIN(upper(kind)), COUNT(*) FILTER (WHERE kind = 'cod') FROM catches GROUP BY ROLLUP (k) ORDER BY 1;
> COD | COD | COD | 4
> EEL | EEL | EEL | 0
> NULL | all | COD | 4
SELECT kind, (SELECT COUNT(*) FROM catches o WHERE o.kind = c.kind), (SELECT GROUPING(c.kind)) FROM catches c GROUP BY ROLLUP (1) ORDER BY 1;
> cod | 4 | 0
> eel | 1 | 0
> NULL | 0 | 1
SELECT kind, SUM(kilos), RANK() OVER (PARTITION BY GROUPING(kind) ORDER BY SUM(kilos) DESC) FROM catches GROUP BY ROLLUP (kind) ORDER BY 1;
> cod | 18 | 1
> eel | 5 | 2
> NULL | 23 | 1
SELECT * FROM (SELECT kind, COUNT(*) FROM catches GROUP BY ROLLUP (kind)) g WHERE kind IS NULL;
> NULL | 5
SELECT kind, COUNT(*) FROM catches GROUP BY CUBE (kind) HAVING kind = 'eel';
> eel | 1
SELECT 'x' AS k, 'x', COUNT(*) FROM catches GROUP BY ROLLUP (kind) HAVING kind IS NULL;
> x | x | 5
SELECT 'x', 7, COUNT(*) + 7 FROM catches GROUP BY ROLLUP (1, 2) ORDER BY 1, 2;
> x | 7 | 12
> x | NULL | 12
> NULL | NULL | 12

-- The empty set has a group even without rows.
SELECT port, GROUPING(port), COUNT(*), COUNT(port), SUM(kilos) FROM catches WHERE id > 9 GROUP BY ROLLUP (port);
> NULL | 1 | 0 | 0 | NULL
SELECT COUNT(*) FROM catches WHERE false GROUP BY GROUPING SETS ((), port, ());
> 0
> 0
SELECT 1 FROM catches GROUP BY ();
> 1
SELECT port FROM catches WHERE id > 9 GROUP BY GROUPING SETS (port, kind);
> SQLCODE 100

-- Only a primary key that every set has determines other columns.
SELECT id, kind, port FROM catches WHERE id = 1 GROUP BY id, ROLLUP (port) ORDER BY 3;
> 1 | cod | Kiel
> 1 | cod | NULL
SELECT id, kind FROM catches GROUP BY ROLLUP (id);
> ERROR 42803: column kind has no single value in a group
SELECT GROUPING(kilos) FROM catches GROUP BY ROLLUP (port);
> ERROR 42803: GROUPING takes only keys of GROUP BY, and kilos is none
SELECT GROUPING(port) FROM catches;
> ERROR 42803: GROUPING takes only keys of GROUP BY, and port is none
SELECT 1 FROM catches WHERE GROUPING(port) = 0 GROUP BY port;
> ERROR 42803: GROUPING cannot stand in WHERE
SELECT SUM(GROUPING(port)) FROM catches GROUP BY port;
> ERROR 42803: GROUPING cannot stand in another aggregate function
SELECT 1 FROM catches GROUP BY CUBE (id, id, id, id, id, id, id, id, id, id, id, id, id);
> ERROR 54011: CUBE has at most 12 items
SELECT 1 FROM catches GROUP BY CUBE (id, id, id, id, id, id, id), CUBE (id, id, id, id, id, id);
> ERROR 54001: GROUP BY has more than 4096 grouping sets
