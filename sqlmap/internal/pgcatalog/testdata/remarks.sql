-- The remark on a field is the comment on its column, until COMMENT sets another.
\define 90 CREW fields: [{name: AA, long_name: NAME, length: 8, format: A, remark: as in the passport}, {name: AB, length: 2, format: P, remark: in years}]
COMMENT ON COLUMN crew.ab IS 'at the last birthday';
SELECT attname, col_description(attrelid, attnum) FROM pg_attribute WHERE attrelid = 'crew'::regclass ORDER BY attnum;
> isn | NULL
> name | as in the passport
> ab | at the last birthday
