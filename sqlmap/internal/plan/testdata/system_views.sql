-- However few rows the conditions seem to leave, each view is listed once.
EXPLAIN SELECT c.column_name, k.ordinal_position
FROM information_schema.columns c LEFT JOIN (
	SELECT u.table_schema, u.table_name, u.column_name, u.ordinal_position
	FROM information_schema.table_constraints t JOIN information_schema.key_column_usage u USING (table_schema, table_name, constraint_name)
	WHERE t.constraint_type = 'PRIMARY KEY') k USING (table_schema, table_name, column_name)
WHERE c.table_schema IN ('dba', 'shop') AND c.table_name !~ '^tmp';
> Project column_name, ordinal_position
>   Hash left join on table_schema = table_schema AND table_name = table_name AND column_name = column_name
>     Filter table_schema IN ('dba', 'shop') AND table_name !~ '^tmp'
>       information_schema.columns
>     Project table_schema, table_name, column_name, ordinal_position
>       Hash join on table_schema = table_schema AND table_name = table_name AND constraint_name = constraint_name
>         information_schema.key_column_usage
>         Filter constraint_type = 'PRIMARY KEY'
>           information_schema.table_constraints
