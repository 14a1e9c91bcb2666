-- Which descriptors a query uses, and what is left to filter.
\samples
EXPLAIN SELECT surname FROM staff WHERE staff_id = '17654321';
> Project surname
>   Read staff
>       search: descriptor STAFF-ID (AA): staff_id = '17654321'
EXPLAIN SELECT COUNT(*) FROM staff WHERE city = 'DERBY' AND sex = 'F' AND status = 'M';
> Project count(*)
>   Count staff from lists, reading no record
>       search: descriptor CITY (BC): city = 'DERBY'
>       search: descriptor STATUS (AF): status = 'M'
>       search: descriptor SEX (AE): sex = 'F'
EXPLAIN SELECT COUNT(*) FROM staff WHERE surname LIKE 'EL%' OR hired BETWEEN '2001-01-01' AND '2001-03-01';
> Project count(*)
>   Count staff from lists, reading no record
>       search: (descriptor SURNAME (AC): surname LIKE 'EL%') OR (descriptor HIRED (AH): hired >= DATE '2001-01-01' AND hired <= DATE '2001-03-01')
EXPLAIN SELECT surname FROM staff WHERE city = 'DERBY' AND grade > 7;
> Project surname
>   Read staff
>       search: descriptor CITY (BC): city = 'DERBY'
>       filter: grade > 7
EXPLAIN SELECT surname FROM staff WHERE dept = 'SALE01' AND surname > 'M';
> Project surname
>   Read staff
>       search: superdescriptor DEPT-SURNAME (S2): dept = 'SALE01' AND surname > 'M'
EXPLAIN SELECT COUNT(*) FROM staff s JOIN staff_lang l USING (isn) WHERE lang = 'FRE' AND city = 'DERBY';
> Project count(*)
>   Aggregate count(*)
>     Walk staff_lang AS l inside each record
>         filter: lang = 'FRE'
>       Read staff AS s
>           search: descriptor CITY (BC): city = 'DERBY'
>           search: descriptor LANG (GA): lang = 'FRE'
EXPLAIN SELECT city, COUNT(*) FROM staff GROUP BY city;
> Project city, count(*)
>   Histogram of staff from lists, reading no record
>       values: descriptor CITY (BC)
EXPLAIN SELECT MIN(surname), MAX(surname) FROM staff;
> Project min(surname), max(surname)
>   Look-up join
>     Aggregate min(surname)
>       Limit 1
>         Histogram of staff from lists, reading no record
>             values: descriptor SURNAME (AC)
>     Aggregate max(surname)
>       Limit 1
>         Histogram of staff from lists, reading no record
>             values: descriptor SURNAME (AC), descending
EXPLAIN SELECT surname FROM staff ORDER BY surname DESC LIMIT 3;
> Limit 3
>   Project surname
>     Read staff
>         order: descriptor SURNAME (AC), descending
EXPLAIN SELECT dept, SUM(salary) FROM staff JOIN staff_income USING (isn) GROUP BY dept;
> Project dept, sum(salary)
>   Aggregate sum(salary) by dept
>     Walk staff_income inside each record
>       Scan staff
EXPLAIN SELECT surname FROM vehicles v JOIN staff s ON s.staff_id = v.staff_id WHERE plate = 'X';
> Project surname
>   Look-up join
>     Read vehicles AS v
>         search: descriptor PLATE (AA): plate = 'X'
>     Read staff AS s
>         search: descriptor STAFF-ID (AA): staff_id = staff_id
-- A null-suppressed list omits exactly the records asked for.
EXPLAIN SELECT surname FROM staff WHERE city IS NULL;
> Project surname
>   Read staff
>       search: NOT (descriptor CITY (BC): city IS NOT NULL)
EXPLAIN UPDATE staff SET grade = 1 WHERE city = 'DERBY';
> Update staff
>   Read staff
>       search: descriptor CITY (BC): city = 'DERBY'
SET enable_descriptors = off;
EXPLAIN SELECT surname FROM staff WHERE staff_id = '17654321';
> Project surname
>   Scan staff
>       filter: staff_id = '17654321'

SET enable_descriptors = on;
-- Of two lists that give the same answer the cheaper is searched, though a change has left its estimate the larger.
CREATE TABLE desks (dept CHAR(3) NOT NULL, seat CHAR(8) NOT NULL);
INSERT INTO desks SELECT CAST(100 + n % 100 AS CHAR(3)), CAST(n AS CHAR(8)) FROM generate_series(1, 10000) g (n);
> INSERT 10000
CREATE INDEX desks_both ON desks (dept, seat);
CREATE INDEX desks_dept ON desks (dept);
DELETE FROM desks WHERE dept = '150';
> DELETE 100
EXPLAIN SELECT COUNT(*) FROM desks WHERE dept BETWEEN '125' AND '175';
> Project count(*)
>   Count desks from lists, reading no record
>       search: descriptor dept (AA): dept >= '125' AND dept <= '175'
