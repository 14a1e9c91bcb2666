SET SQLMODE ADABAS_D;

-- A query or a change finds a long name by its first 18 characters, unless two have them.
CREATE TABLE deliveries_of_the_month (quantity_in_the_crate FIXED(3), quantity_on_the_shelf FIXED(3), quantity_on_the_shelves FIXED(3));
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids more than 18 characters to count in a name, as they do here in deliveries_of_the_month
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids more than 18 characters to count in a name, as they do here in quantity_in_the_crate
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids more than 18 characters to count in a name, as they do here in quantity_on_the_shelf
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids more than 18 characters to count in a name, as they do here in quantity_on_the_shelves
INSERT deliveries_of_the_ (quantity_in_the_cr) VALUES (4);
> INSERT 1
SELECT deliveries_of_the_.quantity_in_the_cr FROM deliveries_of_the_;
> 4
SELECT quantity_on_the_sh FROM deliveries_of_the_month;
> ERROR 42703: there is no column quantity_on_the_sh
DELETE deliveries_of_the_year;
> ERROR 42P01, SQLCODE -4004: there is no table or view dba.deliveries_of_the_year
DROP TABLE deliveries_of_the_;
> ERROR 42P01, SQLCODE -4004: there is no table or view dba.deliveries_of_the_

-- "p" and P are two columns where CREATE TABLE has both, and one everywhere else.
CREATE TABLE twins ("p" FIXED(2) KEY, p FIXED(2), CHECK "p" < p);
INSERT twins (p, "p") VALUES (9, 1);
> INSERT 1
INSERT twins (p, "p") VALUES (2, 3);
> ERROR 23514: the row violates check constraint "twins_check" of twins: """p""" < p
\columns SELECT * FROM twins
> p DECIMAL(2,0)
> P DECIMAL(2,0)
CREATE VIEW lesser (n) AS SELECT "p" FROM twins;
SELECT "p", p, "P", n FROM twins, lesser;
> 1 | 9 | 9 | 1
CREATE TABLE single ("p" FIXED(2), PRIMARY KEY (p));
INSERT single VALUES (5);
> INSERT 1
SELECT "p", p FROM single;
> 5 | 5

-- Words of our grammar that the original does not reserve.
CREATE TABLE join (case FIXED(2), when FIXED(2), full FIXED(2), cast FIXED(2));
INSERT join (case, when, full) VALUES (1, 2, 3);
> INSERT 1
UPDATE join SET cast = case + when WHERE case = 1 AND full > case;
> UPDATE 1
SELECT case, case - 1, cast limit, CASE -full WHEN -3 THEN when ELSE full END, CAST(full AS CHAR(1)) FROM join ORDER BY case DESC;
> 1 | 0 | 3 | 2 | 3

-- Stored code gets a clear error.
CREATE DBPROC stock.refill;
> ERROR 0A000: a DB procedure is not supported
DBPROC stock.refill (1);
> ERROR 0A000: a DB procedure is not supported
COMMENT ON TRIGGER late ON single IS 'x';
> ERROR 0A000: a trigger is not supported

-- A twin is not the column of another table that has just that name.
SELECT single."p", twins."p" FROM single, twins;
> 5 | 1
DELETE twins WHERE "p" IN (SELECT "p" FROM single);
> ERROR 42702: column "p" is ambiguous
SELECT COUNT(*) FROM twins WHERE "p" IN (SELECT single."p" FROM single);
> 0
INSERT single ("p") SELECT twins."p" FROM twins;
> INSERT 1
SELECT pair ("p", p) FROM twins;
> DECLARE CURSOR 1
SELECT "p", p FROM pair;
> 1 | 9
CREATE TABLE twins_with_a_long_name ("p" FIXED(2), p FIXED(2));
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids more than 18 characters to count in a name, as they do here in twins_with_a_long_name
INSERT twins_with_a_long_name VALUES (1, 9);
> INSERT 1
SELECT "p" FROM twins_with_a_long_;
> 1

-- DUPLICATES puts each value where a plain INSERT would.
CREATE TABLE crate (n FIXED(2) KEY, quantity_in_the_crate FIXED(3));
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids more than 18 characters to count in a name, as they do here in quantity_in_the_crate
INSERT crate VALUES (1, 5);
> INSERT 1
INSERT crate (n, quantity_in_the_cr) VALUES (1, 6) UPDATE DUPLICATES;
> INSERT 1
SELECT * FROM crate;
> 1 | 6
CREATE TABLE numbered (isn SEQNO(0), n FIXED(2), v FIXED(2), PRIMARY KEY (n));
INSERT numbered VALUES (1, 1);
> INSERT 1
INSERT numbered VALUES (7, 1) IGNORE DUPLICATES;
> INSERT 1
INSERT numbered VALUES (1, 2) UPDATE DUPLICATES;
> INSERT 1
SELECT * FROM numbered ORDER BY n;
> 1 | 1 | 2
> 2 | 7 | 1

-- The FROM of IS DISTINCT FROM does not end a CASE.
SELECT CASE n IS DISTINCT FROM 1 WHEN TRUE THEN 'other' ELSE 'one' END FROM crate;
> one

-- A table of the user's creator hides one of the DBA only if the user may use it.
CREATE USER chief PASSWORD secret DBA;
GRANT SELECT ON crate TO PUBLIC;
COMMIT;
\session chief chief
SET SQLMODE ADABAS_D;
CREATE USER porter PASSWORD secret RESOURCE;
CREATE TABLE crate (n FIXED(2));
COMMIT;
\session porter porter
SET SQLMODE ADABAS_D;
SELECT COUNT(*) FROM crate;
> 1
COMMIT;
\session chief
GRANT SELECT ON crate TO porter;
COMMIT;
\session porter
SELECT COUNT(*) FROM crate;
> 0
