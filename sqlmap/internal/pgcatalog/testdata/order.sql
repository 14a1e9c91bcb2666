-- Tools join information_schema to the catalog without ORDER BY, and show the columns as they come.
CREATE TABLE t (z VARCHAR(3), y INTEGER, x BOOLEAN, w INTEGER);
COMMENT ON COLUMN t.x IS 'third';
SELECT c.column_name, y.typlen, d.description
  FROM information_schema.columns c JOIN pg_type y ON y.typname = c.udt_name
  LEFT JOIN pg_description d ON d.objsubid = c.ordinal_position AND d.objoid = 't'::regclass
  WHERE c.table_schema = 'dba' AND c.table_name = 't';
> z | -1 | NULL
> y | 4 | NULL
> x | 1 | third
> w | 4 | NULL
