-- Arrays of enumerated types, and the changes of type that migrations make to arrays.
SET SQLMODE POSTGRES;
CREATE TYPE need AS ENUM ('water', 'fuel');
CREATE TABLE visit (id INT, needs public.need[] DEFAULT '{fuel}', first need, flags varchar(5)[]);
INSERT INTO visit VALUES (1, ARRAY['water', NULL]::need[], 'fuel', '{abc}'), (2, DEFAULT, 'fuel', NULL), (3, NULL, NULL, '{}');
> INSERT 3
INSERT INTO visit VALUES (4, '{fuel,rum}');
> ERROR 22P02: "rum" is not a label of type public.need
UPDATE visit SET needs[1] = 'rum';
> ERROR 22P02: "rum" is not a label of type public.need
SELECT '{rum}'::need[];
> ERROR 22P02: "rum" is not a label of type public.need
SELECT id, needs FROM visit WHERE needs @> ARRAY['water']::need[] OR first = ANY (needs) ORDER BY id;
> 1 | {water,NULL}
> 2 | {fuel}
SELECT format_type(atttypid, atttypmod), pg_get_expr(adbin, adrelid) FROM pg_attribute JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum WHERE attrelid = 'visit'::regclass;
> need[] | '{fuel}'::need[]
SELECT data_type, udt_name FROM information_schema.columns WHERE table_name = 'visit' AND column_name = 'needs';
> ARRAY | _need
SELECT a.typname, a.typtype, a.typcategory, a.typelem::regtype, a.oid = 'need[]'::regtype FROM pg_type e JOIN pg_type a ON a.oid = e.typarray WHERE e.typname = 'need';
> _need | b | A | need | true
CREATE TABLE later (LIKE visit);
INSERT INTO later (needs) VALUES ('{rum}');
> ERROR 22P02: "rum" is not a label of type public.need
ALTER TABLE visit ALTER needs TYPE need[] USING needs::need[], ALTER first TYPE need USING first::need;
ALTER TABLE visit ALTER flags TYPE varchar(20)[] USING flags::varchar(20)[];
UPDATE visit SET flags = '{abcdefgh}' WHERE id = 2;
> UPDATE 1
ALTER TABLE visit ALTER flags TYPE varchar(7)[];
> ERROR 22001: column flags of public.visit has a text that is too long for VARCHAR(7)[], in the record with ISN 2
ALTER TABLE visit ALTER flags TYPE varchar(8)[];
UPDATE visit SET flags = '{abcdefghi}';
> ERROR 22001: column "flags" of visit: "abcdefghi" has 9 characters, too many for VARCHAR(8)
SELECT * FROM visit ORDER BY id;
> 1 | {water,NULL} | fuel | {abc}
> 2 | {fuel} | fuel | {abcdefgh}
> 3 | NULL | NULL | {}
