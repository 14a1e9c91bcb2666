-- EXPLAIN names nothing that its user has no privilege on.
CREATE TABLE staff (id INT PRIMARY KEY, dept INT, pay INT NOT NULL);
CREATE INDEX by_pay ON staff (dept, pay);
CREATE TABLE plans (id INT CONSTRAINT to_be_fired REFERENCES staff);
INSERT INTO staff SELECT n, n, n FROM generate_series(1, 500) g (n);
> INSERT 500
CREATE USER clerk;
GRANT SELECT (id, dept), DELETE ON staff TO clerk;
EXPLAIN SELECT id FROM staff WHERE dept = 7;
> Project id
>   Read staff
>       search: superdescriptor S1: dept = 7
\session clerk clerk
EXPLAIN SELECT dept FROM dba.staff WHERE id = 7;
> Project dept
>   Read staff
>       search: descriptor id (AA): id = 7
EXPLAIN SELECT id FROM dba.staff WHERE dept = 7;
> Project id
>   Read staff
>       search: superdescriptor S1: dept = 7
EXPLAIN DELETE FROM dba.staff WHERE id = 7;
> Not shown, since it would name a column, index or foreign key that you have no privilege on
