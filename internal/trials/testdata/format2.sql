-- What the stores of format2.zip were made with. Each line is run in a session of its own.
-- Two segments, with a column for each kind of encoding.
CREATE TABLE calls (id INTEGER PRIMARY KEY, port VARCHAR(9), code CHAR(5), fee NUMERIC(7,2), remark TEXT)
INSERT INTO calls SELECT n, CASE n % 3 WHEN 0 THEN 'Kiel' WHEN 1 THEN 'Åbo' END, CAST(10000 + n AS CHAR(5)), n * 0.25, CASE n WHEN 7 THEN repeat('long ', 600) WHEN 8 THEN repeat('large ', 3000) END FROM generate_series(1, 4200) n
DELETE FROM calls WHERE id BETWEEN 101 AND 4000
CREATE INDEX by_port ON calls (port)
-- The kinds of object and of column that format 2 added.
CREATE TYPE rig AS ENUM ('sloop', 'ketch', 'brig')
CREATE DOMAIN depth INTEGER CHECK (depth > 0)
CREATE SEQUENCE tickets START 100 INCREMENT 5
SET SQLMODE POSTGRES; CREATE TABLE dba.ships (id INTEGER GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name TEXT, rig dba.rig, draught dba.depth, tag UUID, flag BYTEA, papers JSONB, note JSON, crew TEXT[], seen TIMESTAMPTZ, watch TIMETZ, voyage INTERVAL, built TIMESTAMP(1), worth NUMERIC)
INSERT INTO ships (name, rig, draught, tag, flag, papers, note, crew, seen, watch, voyage, built, worth) VALUES ('Alma', 'brig', 4, '123e4567-e89b-12d3-a456-426614174000', '\x00ff20', '{"b": [1, 2], "a": null}', '{"b":1}', ARRAY['Ann', 'Bo b'], '2024-05-04 12:00:00+02', '08:30:00+01', '1 year 2 days 03:00:00', '1999-12-31 23:59:59.5', 1.125)
INSERT INTO ships (name, rig, draught) VALUES ('Berta', 'sloop', 2)
CREATE UNIQUE INDEX one_name ON ships (lower(name))
CREATE UNIQUE INDEX one_brig ON ships (draught) WHERE rig = 'brig'
CREATE TABLE berths (id SERIAL PRIMARY KEY, ship INTEGER REFERENCES ships DEFERRABLE INITIALLY DEFERRED)
INSERT INTO berths (ship) VALUES (1), (2)
COMMENT ON TYPE rig IS 'masts and sails'
CREATE ROLE clerks; CREATE USER ina PASSWORD 'Tide-7'; GRANT clerks TO ina; GRANT SELECT ON berths TO clerks
ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO clerks
SET SQLMODE ADABAS_D; CREATE TABLE signals (bits CHAR(3) BYTE, word CHAR(2) EBCDIC); INSERT INTO signals VALUES (X'01', '1'); INSERT INTO signals VALUES (X'02', 'a'); COMMIT
SELECT nextval('tickets')
-- LATER: the commits from here on are in the protection log, and in the journal of the killed store.
UPDATE calls SET fee = 0, port = 'Hull' WHERE id IN (3, 4100)
DELETE FROM calls WHERE id = 6
INSERT INTO calls (id, port, remark) VALUES (5000, 'Kiel', repeat('late ', 1000))
ALTER TABLE calls ADD COLUMN paid BOOLEAN
UPDATE calls SET paid = TRUE WHERE id = 1
CREATE TABLE tolls AS SELECT id, fee FROM calls WHERE id <= 2
