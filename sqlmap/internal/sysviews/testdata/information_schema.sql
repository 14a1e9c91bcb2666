CREATE USER ann;
CREATE TABLE parent (id INT PRIMARY KEY, name VARCHAR(20) NOT NULL DEFAULT 'x', price DECIMAL(7,2) CHECK (price > 0));
CREATE TABLE child (a INT, b INT REFERENCES parent ON DELETE CASCADE, UNIQUE (b, a));
CREATE VIEW cheap AS SELECT id FROM parent WHERE price < 1 WITH CHECK OPTION;
SELECT table_name, table_type FROM information_schema.tables WHERE table_schema = 'dba' ORDER BY 1;
> cheap | VIEW
> child | BASE TABLE
> parent | BASE TABLE
SELECT ordinal_position, column_name, data_type, is_nullable, column_default, character_maximum_length, numeric_precision, numeric_scale
  FROM information_schema.columns WHERE table_name = 'parent' ORDER BY 1;
> 1 | id | integer | NO | NULL | NULL | 32 | 0
> 2 | name | character varying | NO | 'x' | 20 | NULL | NULL
> 3 | price | numeric | YES | NULL | NULL | 7 | 2
SELECT table_name, constraint_name, constraint_type FROM information_schema.table_constraints ORDER BY 1, 2;
> child | child_b_a_key | UNIQUE
> child | child_b_fkey | FOREIGN KEY
> parent | parent_pkey | PRIMARY KEY
> parent | parent_price_check | CHECK
SELECT constraint_name, ordinal_position, column_name FROM information_schema.key_column_usage WHERE table_name = 'child' ORDER BY 1, 2;
> child_b_a_key | 1 | b
> child_b_a_key | 2 | a
> child_b_fkey | 1 | b
SELECT constraint_name, unique_constraint_name, update_rule, delete_rule FROM information_schema.referential_constraints;
> child_b_fkey | parent_pkey | NO ACTION | CASCADE
SELECT table_name, check_option, is_updatable FROM information_schema.views WHERE table_schema = 'dba';
> cheap | CASCADED | YES

-- A user sees only what she has some privilege on.
GRANT UPDATE (name) ON parent TO ann;
\session ann ann
SELECT table_name FROM information_schema.tables WHERE table_schema = 'dba';
> parent
SELECT table_name, column_name FROM information_schema.columns WHERE table_schema = 'dba';
> parent | name
SELECT COUNT(*) FROM information_schema.table_constraints WHERE constraint_type <> 'CHECK';
> 0
SELECT grantee, privilege_type, column_name FROM information_schema.column_privileges;
> ann | UPDATE | name
SELECT COUNT(*) FROM dba_schema.tables;
> ERROR 42501: only the DBA may read dba_schema.tables

-- A foreign key does not tell her of a key that she may not see.
\session first
GRANT SELECT ON child TO ann;
\session ann
SELECT constraint_name, unique_constraint_name FROM information_schema.referential_constraints;
> child_b_fkey | NULL
