SET SQLMODE POSTGRES;

-- A column that CREATE TABLE AS passes on keeps its labels and their order.
CREATE TYPE size AS ENUM ('small', 'large');
CREATE TABLE boxes (s size);
INSERT INTO boxes VALUES ('large'), ('small');
> INSERT 2
CREATE TABLE copied AS SELECT s FROM boxes;
> CREATE TABLE AS 2
SELECT s FROM copied ORDER BY s;
> small
> large
INSERT INTO copied VALUES ('huge');
> ERROR 22P02: "huge" is not a label of type public.size
CREATE TABLE shelves (sizes size[]);
CREATE TABLE copied_shelves AS SELECT sizes FROM shelves WITH NO DATA;
INSERT INTO copied_shelves VALUES ('{huge}');
> ERROR 22P02: "huge" is not a label of type public.size
