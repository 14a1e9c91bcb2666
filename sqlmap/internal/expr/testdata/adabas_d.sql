SET SQLMODE ADABAS_D;
CREATE TABLE part (id FIXED(2) KEY, name VARCHAR(8), weight FIXED(4,2), made DATE, noted CHAR(8));
INSERT part VALUES (1, 'bolt  ', 2.75, '20010203', '20010203');
> INSERT 1

-- A count of digits or days loses its fraction. An exponent may not have one.
SELECT TRUNC(4.567, 1.8), ROUND(4.567, weight), ROUND(451, -1.5), SUBSTR('bolt', 2.9, 2E0) FROM part;
> 4.5 | 4.57 | 450 | ol
SELECT ADDDATE(made, weight), SUBDATE(made, 3.9), MAKEDATE(2001.7, 34.2), DATE(2.5) FROM part;
> 20010205 | 20010131 | 20010203 | 00010102
SELECT POWER(3, 2.0), 9E0 DIV 2, 9E0 MOD 2 FROM part WHERE id = SOME (1);
> 9 | 4 | 1
SELECT POWER(3, 2.5) FROM part;
> ERROR 22000: 2.5 is not a value of type BIGINT

-- Blanks at the end go before anything else is trimmed, or joined to a column.
SELECT TRIM('--a-  ', '-'), RTRIM('a-  ', '-'), name & '!', 'a ' & '!' FROM part;
> a | a | bolt! | a !
SELECT INDEX('ab', '', 4), TRANSLATE('ab', NULL, 'x'), UCASE('a'), MAPCHAR('Crème'), LENGTH(TRUE), HEX(FALSE) FROM part;
> 4 | ab | A | Creme | 1 | 00

-- VALUE passes over the special NULL, and GREATEST makes it NULL.
SELECT VALUE(weight / 0, 7), VALUE(1 / 0, 2 / 0), GREATEST(weight / 0, 1) FROM part;
> 7 | NaN | NULL
SELECT VALUE(weight / id, 0), VALUE(SUM(weight) / 0, 5) FROM part GROUP BY VALUE(weight / id, 0);
> 2.75 | 5

-- Dates are texts.
SELECT id FROM part WHERE made = noted AND made IN (SELECT noted FROM part) AND noted IN (SELECT made FROM part);
> 1
SELECT made FROM part UNION SELECT name FROM part ORDER BY 1;
> 20010203
> bolt
UPDATE part SET made = noted, name = made;
> UPDATE 1
SELECT name, NUM(made), DATE('20010203040506000007'), TIME('2001-02-03-04.05.06'), TIMESTAMP(noted, '00040506') FROM part;
> 20010203 | 20010203 | 20010203 | 00040506 | 20010203040506000000
SELECT TIME('4 PM'), TIME('4.5.6'), TIMESTAMP('20010203040506'), TIMESTAMP('2001-02-03-24.00.00') FROM part;
> 00160000 | 00040506 | 20010203040506000000 | 20010204000000000000

-- EBCDIC has small letters first, and digits last.
CREATE TABLE code (host CHAR(1) EBCDIC KEY, plain CHAR(1));
INSERT code VALUES ('7', '7'), ('q', 'q'), ('Q', 'Q');
> INSERT 3
SELECT host, HEX(host), HEX(plain) FROM code ORDER BY host;
> q | 98 | 71
> Q | D8 | 51
> 7 | F7 | 37
SELECT plain FROM code WHERE host > 'q' ORDER BY ASCII(host);
> 7
> Q
SELECT MIN(EBCDIC(plain)), MAX(host), MAX(plain) FROM code;
> q | 7 | q
SELECT NEXT host FROM code KEY host = 'Q';
> 7
UPDATE code SET host = 'r' KEY host = 'q';
> UPDATE 1
ALTER TABLE code COLUMN host CHAR(2) ASCII;
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids another type for column host, which is in the key or a foreign key
SELECT host FROM code ORDER BY host;
> 7
> Q
> r

-- A FLOAT keeps as many digits as it is declared with.
CREATE TABLE gauge (reading FLOAT(18));
INSERT gauge VALUES (987654321098765432), (0.25E0);
> INSERT 2
SELECT reading, reading / 2 FROM gauge ORDER BY 1;
> 0.25 | 0.125
> 987654321098765432 | 493827160549382716
