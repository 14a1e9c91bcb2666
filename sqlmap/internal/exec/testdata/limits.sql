-- What would grow without bound is refused.
SELECT cardinality(string_to_array(repeat('a', 20000000), NULL));
> ERROR 54000: an array may have at most 8000000 elements
SELECT cardinality(CAST('{' || repeat('1,', 20000000) || '1}' AS INTEGER[]));
> ERROR 54000: an array may have at most 8000000 elements
SELECT 'a' LIKE repeat('%', 2000000);
> ERROR 54000: a pattern may have at most 1000000 wildcards
SELECT to_char(DATE '2024-01-01', repeat('D', 2000000));
> ERROR 22023: a template may have at most 100000 bytes
SELECT split_part(repeat(',', 20000000) || 'x', ',', -1), length(reverse(repeat('é', 2000000)));
> x | 2000000
SET max_recursion = 10;
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 10) SELECT max(n) FROM r;
> 10
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 12) SELECT max(n) FROM r;
> ERROR 54000: recursive query "r" has not ended after 10 rounds
-- A recursion is computed only as far as it is read.
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT n FROM r LIMIT 2 OFFSET 3;
> 4
> 5
