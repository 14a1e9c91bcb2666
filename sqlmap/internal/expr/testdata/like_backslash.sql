CREATE TABLE t (s VARCHAR(9));
INSERT INTO t VALUES ('50%'), ('50\x'), ('a\b'), ('a\\b');
> INSERT 4

-- Outside mode POSTGRES a backslash matches itself. Where PostgreSQL would have it escape, there is a warning.
SELECT s FROM t WHERE s ILIKE '50\%';
> 50\x
> WARNING 01000: the backslash in the pattern '50\%' matches a backslash, and escapes only in mode POSTGRES or with ESCAPE '\'
SELECT s FROM t WHERE s ~~ 'a\\b';
> a\\b
> WARNING 01000: the backslash in the pattern 'a\\b' matches a backslash, and escapes only in mode POSTGRES or with ESCAPE '\'
SELECT s FROM t WHERE 'a\b' LIKE s AND s LIKE 'a%';
> a\b
> WARNING 01000: the backslash in the pattern 'a\\b' matches a backslash, and escapes only in mode POSTGRES or with ESCAPE '\'
SELECT s FROM t WHERE s LIKE 'a\b';
> a\b

-- The forms that only PostgreSQL has escape in every mode.
SELECT s FROM t WHERE s LIKE ANY (ARRAY['50\%', 'a\\b']) ORDER BY 1;
> 50%
> a\b
SELECT s FROM t WHERE s NOT ILIKE ALL (SELECT '50\%') ORDER BY 1;
> 50\x
> a\\b
> a\b
SELECT s FROM t WHERE s OPERATOR(pg_catalog.~~) '50\%';
> 50%
SELECT s FROM t WHERE s OPERATOR(pg_catalog.!~~*) 'A\\%' ORDER BY 1;
> 50%
> 50\x

SET SQLMODE ADABAS_D;
SELECT s FROM t WHERE s LIKE '*0\%';
> 50\x
> WARNING 01000: the backslash in the pattern '*0\%' matches a backslash, and escapes only in mode POSTGRES or with ESCAPE '\'
