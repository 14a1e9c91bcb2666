-- Keys that ascend for several batches are found again once the order ends.
SELECT count(*), min(n), max(n) FROM (SELECT g % 3000 / 2, count(*) AS n FROM generate_series(0, 5999) g GROUP BY 1) d;
> 1500 | 4 | 4
SELECT count(DISTINCT nullif(g % 5000, 4500)) FROM generate_series(0, 9999) g;
> 4999
SELECT count(*) FROM (SELECT g FROM generate_series(1, 3000) g INTERSECT SELECT g FROM generate_series(2001, 4000) g) d;
> 1000
SELECT count(*) FROM (SELECT g FROM generate_series(1, 3000) g EXCEPT SELECT g FROM generate_series(2001, 4000) g) d;
> 2000
