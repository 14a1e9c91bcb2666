SET SQLMODE POSTGRES;
-- (LIKE t) copies NOT NULL, also of the types that have no empty value.
CREATE TABLE visit (day DATE NOT NULL, at TIMESTAMP NOT NULL, cargo JSONB NOT NULL, remarks JSON NOT NULL, left_on DATE);
CREATE TABLE copy_of (LIKE visit);
SELECT column_name, is_nullable FROM information_schema.columns WHERE table_name = 'copy_of' ORDER BY ordinal_position;
> day | NO
> at | NO
> cargo | NO
> remarks | NO
> left_on | YES
INSERT INTO copy_of VALUES (NULL, '2020-01-01', '1', '1');
> ERROR 23502: column "day" of copy_of is NOT NULL, and needs a value
