-- What tools read of tables, keys, indexes and views.
SET SQLMODE POSTGRES;
CREATE SCHEMA shop;
CREATE TABLE shop.maker (id integer PRIMARY KEY, name varchar(20) NOT NULL DEFAULT 'it''s' UNIQUE, since date DEFAULT '2001-02-03', "Order" char(3), good boolean DEFAULT TRUE);
CREATE TABLE shop.item (id bigint PRIMARY KEY, maker integer REFERENCES shop.maker ON DELETE CASCADE, price numeric(9,2) DEFAULT 0 CHECK (price IS NOT NULL), made timestamp(3) DEFAULT current_timestamp, "position" text DEFAULT NULL);
CREATE INDEX item_made ON shop.item (made DESC, maker);
CREATE UNIQUE INDEX item_price ON shop.item (price);
CREATE VIEW shop.cheap AS SELECT id, price FROM shop.item WHERE price < 5 WITH CHECK OPTION;
SELECT relname, relkind, relnatts, relchecks, relhasindex, relhasrules, reloptions FROM pg_class WHERE relnamespace = 'shop'::regnamespace ORDER BY 1;
> cheap | v | 2 | 0 | false | true | {check_option=cascaded}
> item | r | 5 | 1 | true | false | NULL
> item_made | i | 2 | 0 | false | false | NULL
> item_pkey | i | 1 | 0 | false | false | NULL
> item_price | i | 1 | 0 | false | false | NULL
> maker | r | 5 | 0 | true | false | NULL
> maker_name_key | i | 1 | 0 | false | false | NULL
> maker_pkey | i | 1 | 0 | false | false | NULL
SELECT attnum, attname, format_type(atttypid, atttypmod), attlen, attnotnull, atthasdef, attcollation, pg_get_expr(adbin, adrelid)
  FROM pg_attribute LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
  WHERE attrelid IN ('shop.maker'::regclass, 'shop.item'::regclass) AND attnum > 0 ORDER BY attrelid::regclass::text, 1;
> 1 | id | bigint | 8 | true | false | 0 | NULL
> 2 | maker | integer | 4 | false | false | 0 | NULL
> 3 | price | numeric(9,2) | -1 | false | true | 0 | 0
> 4 | made | timestamp(3) without time zone | 8 | false | true | 0 | CURRENT_TIMESTAMP
> 5 | position | text | -1 | false | false | 100 | NULL
> 1 | id | integer | 4 | true | false | 0 | NULL
> 2 | name | character varying(20) | -1 | true | true | 100 | 'it''s'::character varying
> 3 | since | date | 4 | false | true | 0 | '2001-02-03'::date
> 4 | Order | character(3) | -1 | false | false | 100 | NULL
> 5 | good | boolean | 1 | false | true | 0 | true
SELECT conname, contype, conindid::regclass, confrelid::regclass, confdeltype, conkey, confkey, pg_get_constraintdef(oid), pg_get_constraintdef(oid, true)
  FROM pg_constraint WHERE connamespace = 'shop'::regnamespace ORDER BY 1;
> item_maker_fkey | f | shop.maker_pkey | shop.maker | c | {2} | {1} | FOREIGN KEY (maker) REFERENCES shop.maker(id) ON DELETE CASCADE | FOREIGN KEY (maker) REFERENCES shop.maker(id) ON DELETE CASCADE
> item_pkey | p | shop.item_pkey | - |   | {1} | NULL | PRIMARY KEY (id) | PRIMARY KEY (id)
> item_price_check | c | - | - |   | {3} | NULL | CHECK ((price IS NOT NULL)) | CHECK (price IS NOT NULL)
> maker_name_key | u | shop.maker_name_key | - |   | {2} | NULL | UNIQUE (name) | UNIQUE (name)
> maker_pkey | p | shop.maker_pkey | - |   | {1} | NULL | PRIMARY KEY (id) | PRIMARY KEY (id)
SELECT indexrelid::regclass, indisunique, indisprimary, indkey, indkey[0], indoption, indclass, pg_get_indexdef(indexrelid), pg_get_indexdef(indexrelid, 1, true)
  FROM pg_index WHERE indrelid = 'shop.item'::regclass ORDER BY indexrelid::regclass::text;
> shop.item_made | false | false | 4 2 | 4 | 3 0 | 3128 1978 | CREATE INDEX item_made ON shop.item USING btree (made DESC, maker) | made
> shop.item_pkey | true | true | 1 | 1 | 0 | 3124 | CREATE UNIQUE INDEX item_pkey ON shop.item USING btree (id) | id
> shop.item_price | true | false | 3 | 3 | 0 | 3125 | CREATE UNIQUE INDEX item_price ON shop.item USING btree (price) | price
SELECT DISTINCT refobjid::regclass FROM pg_depend d JOIN pg_rewrite r ON r.oid = objid AND classid = r.tableoid
  WHERE ev_class = 'shop.cheap'::regclass AND deptype = 'n' AND refobjid <> ev_class;
> shop.item
SELECT pg_describe_object(classid, objid, objsubid), pg_describe_object(refclassid, refobjid, refobjsubid), deptype FROM pg_depend
  WHERE objid IN (SELECT oid FROM pg_constraint WHERE conname = 'item_maker_fkey') AND classid = 'pg_constraint'::regclass ORDER BY 2;
> constraint item_maker_fkey on table shop.item | column id of table shop.maker | n
> constraint item_maker_fkey on table shop.item | column maker of table shop.item | a
> constraint item_maker_fkey on table shop.item | index shop.maker_pkey | n
SELECT column_name, data_type, udt_name, character_octet_length, datetime_precision, is_identity, is_updatable
  FROM information_schema.columns WHERE table_name = 'item' ORDER BY ordinal_position;
> id | bigint | int8 | NULL | NULL | NO | YES
> maker | integer | int4 | NULL | NULL | NO | YES
> price | numeric | numeric | NULL | NULL | NO | YES
> made | timestamp without time zone | timestamp | NULL | 3 | NO | YES
> position | text | text | 1073741824 | NULL | NO | YES
SELECT table_name, constraint_name FROM information_schema.constraint_table_usage WHERE table_schema = 'shop' ORDER BY 1, 2;
> item | item_pkey
> maker | item_maker_fkey
> maker | maker_name_key
> maker | maker_pkey

-- Names need their schema unless the search path finds them.
SELECT pg_table_is_visible('shop.item'::regclass), pg_table_is_visible('pg_class'::regclass), pg_table_is_visible(1);
> false | true | NULL
SET search_path = shop;
SELECT 'item'::regclass, '"item"'::regclass, 'SHOP . Item'::regclass, 'item_made'::regclass, pg_table_is_visible('item'::regclass);
> item | item | item | item_made | true
SELECT pg_get_indexdef('item_made'::regclass, 0, true);
> CREATE INDEX item_made ON item USING btree (made DESC, maker)
SELECT set_config('search_path', '', false) IS NOT NULL;
> true
SELECT 'shop.item'::regclass, current_schemas(false), current_schemas(true);
> shop.item | {} | {pg_catalog}
RESET search_path;

-- Comments.
COMMENT ON TABLE shop.item IS 'What is sold';
COMMENT ON COLUMN shop.item.price IS 'In euros';
SELECT obj_description('shop.item'::regclass, 'pg_class'), obj_description('shop.item'::regclass, 'pg_type'), col_description('shop.item'::regclass, 3), col_description('shop.item'::regclass, 99);
> What is sold | NULL | In euros | NULL
SELECT classoid::regclass, objsubid, description FROM pg_description WHERE objoid = 'shop.item'::regclass ORDER BY 2;
> pg_class | 0 | What is sold
> pg_class | 3 | In euros

-- Privileges.
CREATE USER clerk;
GRANT SELECT, INSERT ON shop.item TO clerk WITH GRANT OPTION;
GRANT UPDATE (name) ON shop.maker TO clerk;
SELECT privilege_type, is_grantable FROM pg_class, aclexplode(relacl) WHERE relname = 'item' AND grantee = 'clerk'::regrole ORDER BY 1;
> INSERT | true
> SELECT | true
SELECT has_table_privilege('clerk', 'shop.item', 'select'), has_table_privilege('clerk', 'shop.item', 'DELETE, UPDATE'),
  has_table_privilege('clerk', 'shop.item', 'INSERT WITH GRANT OPTION'), has_table_privilege('shop.item'::regclass, 'TRUNCATE'), has_table_privilege(1, 'SELECT');
> true | false | true | true | NULL
SELECT has_table_privilege('clerk', 'shop.maker', 'UPDATE'), has_any_column_privilege('clerk', 'shop.maker', 'UPDATE'),
  has_column_privilege('clerk', 'shop.maker', 'name', 'UPDATE'), has_column_privilege('clerk', 'shop.maker', 1::smallint, 'UPDATE');
> false | true | true | false
SELECT has_schema_privilege('clerk', 'shop', 'CREATE'), has_schema_privilege('shop', 'CREATE'), pg_has_role('clerk', 'clerk', 'USAGE'), pg_has_role('clerk', current_user, 'MEMBER');
> false | true | true | false
SELECT has_table_privilege('shop.item', 'FLY');
> ERROR 22023: "FLY" is none of the privileges SELECT INSERT UPDATE REFERENCES DELETE TRUNCATE TRIGGER RULE
SELECT has_table_privilege('nobody', 'shop.item', 'SELECT');
> ERROR 42704: there is no role nobody
SELECT has_table_privilege('shop.nothing', 'SELECT');
> ERROR 42P01: there is no table or view shop.nothing
SELECT acldefault('r', 'clerk'::regrole), acldefault('T', 'clerk'::regrole), pg_get_userbyid(1);
> {clerk=arwdDxt/clerk} | {=U/clerk,clerk=U/clerk} | unknown (OID=1)

-- The OID is the key of a catalog table.
SELECT relname, count(*) FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 WHERE c.oid = 'shop.item'::regclass GROUP BY c.oid;
> item | 5

-- A type without an empty value is NOT NULL like any other, and a date has no fraction.
CREATE TABLE shop.visit (day date PRIMARY KEY, at timestamp(3) NOT NULL, notes jsonb NOT NULL, next date, guide text, seats integer);
SELECT attrelid::regclass::text, attname FROM pg_attribute WHERE attrelid = 'shop.visit'::regclass AND attnum > 0 AND attnotnull ORDER BY 1, 2;
> shop.visit | at
> shop.visit | day
> shop.visit | notes
SELECT column_name, datetime_precision FROM information_schema.columns WHERE table_name = 'visit' AND datetime_precision IS NOT NULL ORDER BY 1;
> at | 3
> day | 0
> next | 0

-- In an index, a call needs no parentheses of its own.
CREATE INDEX visit_guide ON shop.visit (lower(guide), (seats + 1));
> WARNING 01000: an index on an expression is kept, but no query uses it
SELECT pg_get_indexdef('shop.visit_guide'::regclass), pg_get_indexdef('shop.visit_guide'::regclass, 1, false);
> CREATE INDEX visit_guide ON shop.visit USING btree (lower(guide), ((seats + 1))) | lower(guide)
