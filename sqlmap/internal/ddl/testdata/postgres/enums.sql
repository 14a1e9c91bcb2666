-- Enumerated types.
SET SQLMODE POSTGRES;
CREATE TYPE mood AS ENUM ('sad', 'ok', 'happy');
CREATE TYPE mood AS ENUM ('x');
> ERROR 42710: type public.mood exists already
CREATE TABLE person (id INT PRIMARY KEY, mood public.mood NOT NULL DEFAULT 'ok'::public.mood, was mood CHECK (was < 'happy'));
CREATE INDEX ON person (mood);
INSERT INTO person VALUES (1, 'happy', 'sad'), (2, 'sad'::mood, NULL), (3, DEFAULT, 'ok');
> INSERT 3
INSERT INTO person VALUES (4, 'glad');
> ERROR 22P02: "glad" is not a label of type public.mood
INSERT INTO person VALUES (4, 'ok', 'happy');
> ERROR 23514: the row violates check constraint "person_was_check" of person: was < 'happy'
UPDATE person SET mood = 'glad';
> ERROR 22P02: "glad" is not a label of type public.mood
SELECT 'glad'::mood;
> ERROR 22P02: "glad" is not a label of type public.mood
SELECT mood FROM person ORDER BY mood;
> sad
> ok
> happy
SELECT DISTINCT mood FROM (SELECT * FROM person) AS p ORDER BY 1 DESC;
> happy
> ok
> sad
SELECT id FROM person ORDER BY mood::text;
> 1
> 3
> 2
SELECT id FROM person WHERE mood > 'sad' AND mood IN ('ok', 'happy') ORDER BY id;
> 1
> 3
SELECT id FROM person WHERE mood BETWEEN 'sad' AND 'ok' ORDER BY coalesce(was, mood) DESC;
> 3
> 2
SELECT min(mood), max(mood), count(DISTINCT mood) FROM person;
> sad | happy | 3
SELECT mood, count(*) FROM person GROUP BY mood ORDER BY mood;
> sad | 1
> ok | 1
> happy | 1
SELECT id, mood FROM person GROUP BY id ORDER BY id;
> 1 | happy
> 2 | sad
> 3 | ok
SELECT a.id, b.id FROM person a JOIN person b ON a.mood = b.was ORDER BY 1;
> 2 | 1
> 3 | 3
SELECT mood FROM person UNION SELECT was FROM person WHERE was IS NOT NULL ORDER BY 1;
> sad
> ok
> happy
CREATE VIEW moods AS SELECT id, mood FROM person;
ALTER TYPE mood ADD VALUE 'meh' BEFORE 'ok';
ALTER TYPE mood ADD VALUE IF NOT EXISTS 'ok';
> WARNING 00000: type public.mood has the label "ok" already; skipped
ALTER TYPE mood ADD VALUE 'ok';
> ERROR 42710: type public.mood has the label "ok" already
UPDATE moods SET mood = 'meh' WHERE mood > 'ok' RETURNING id;
> 1
INSERT INTO person VALUES (2, 'happy') ON CONFLICT (id) DO UPDATE SET mood = excluded.mood WHERE excluded.mood > person.mood;
> INSERT 1
SELECT * FROM moods ORDER BY mood;
> 1 | meh
> 3 | ok
> 2 | happy
SELECT enumlabel, typtype FROM pg_enum JOIN pg_type t ON t.oid = enumtypid ORDER BY enumsortorder;
> sad | e
> meh | e
> ok | e
> happy | e
SELECT format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = 'person'::regclass AND attname = 'was';
> mood
SELECT data_type, udt_schema, udt_name, pg_get_expr(adbin, adrelid) FROM information_schema.columns, pg_attrdef WHERE table_name = 'person' AND column_name = 'mood';
> USER-DEFINED | public | mood | 'ok'::mood
DROP VIEW moods;
DO 'BEGIN CREATE TYPE "public"."size" AS ENUM(''s'', ''m''); EXCEPTION WHEN duplicate_object THEN null; END';
DO $$ BEGIN CREATE TYPE size AS ENUM ('x'); EXCEPTION WHEN duplicate_object THEN NULL; END $$;
> WARNING 00000: type public.size exists already; skipped
SELECT 'm'::size < 's';
> false

-- Replacing the type, as migrations do.
ALTER TYPE mood RENAME TO old_mood;
CREATE TYPE mood AS ENUM ('happy', 'ok');
DROP TYPE old_mood;
> ERROR 2BP01: type public.old_mood cannot be dropped, because column mood of public.person has it
ALTER TABLE person DROP COLUMN was, ALTER mood DROP DEFAULT;
ALTER TABLE person ALTER mood TYPE mood USING mood::text::mood;
> ERROR 22P02: column "mood" of person, in the record with ISN 1: "meh" is not a label of type public.mood
DELETE FROM person WHERE mood < 'ok';
> DELETE 1
ALTER TABLE person ALTER mood TYPE mood USING mood::text::mood;
DROP TYPE old_mood;
SELECT mood FROM person ORDER BY mood;
> happy
> ok
ALTER TABLE person ALTER mood TYPE TEXT;
UPDATE person SET mood = 'any';
> UPDATE 2
DROP TYPE IF EXISTS mood, missing;
> WARNING 00000: there is no type missing; skipped
