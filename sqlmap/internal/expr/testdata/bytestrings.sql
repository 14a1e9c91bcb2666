SET SQLMODE ADABAS_D;
CREATE TABLE tag (code CHAR(3) BYTE KEY, short CHAR(1) BYTE, wide CHAR(200) BYTE, rest LONG BYTE);
INSERT tag VALUES (x'0A', x'0A0000', x'0A', x'0A00'), (x'000A', x'01', x'0001', NULL), (x'0920', x'02', x'', NULL);
> INSERT 3
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids a constant for the LONG column rest, which takes a parameter

-- Zeros fill on the right, so the first byte that differs decides.
SELECT HEX(code), LENGTH(code), LENGTH(wide), HEX(rest) FROM tag ORDER BY code;
> 000A00 | 2 | 2 | NULL
> 092000 | 2 | 0 | NULL
> 0A0000 | 1 | 1 | 0A00
> WARNING 01000: accepted, though the ADABAS D Reference Manual forbids the LONG column rest in an expression
SELECT HEX(short) FROM tag WHERE code = x'0A' AND code = x'0A000000' AND code = short AND wide = code;
> 0A
SELECT HEX(code) FROM tag WHERE code > x'09' AND code NOT IN (x'0A', x'0B0B0B0B');
> 092000
SELECT HEX(code) FROM tag WHERE short IN (SELECT code FROM tag);
> 0A0000
SELECT HEX(c) FROM (SELECT code c FROM tag UNION SELECT short FROM tag) ORDER BY c;
> 000A00
> 010000
> 020000
> 092000
> 0A0000
INSERT tag (code) VALUES (x'0A00');
> ERROR 23505: duplicate key (code) violates unique constraint "tag_pkey" of tag: duplicate value 655360 of the unique descriptor code (AA): the record with ISN 1 has it already
INSERT tag (code) VALUES (x'00000001');
> ERROR 22001: 4 bytes are too many for CHAR(3) BYTE

-- A parameter is filled too, and the key is searched for it.
PREPARE one FROM 'SELECT HEX(short) FROM tag WHERE code = ?';
EXECUTE one USING '000A';
> 01
EXPLAIN SELECT short FROM tag WHERE code = x'0A';
> Project short
>   Read tag
>       search: descriptor code (AA): code = H'0A0000'

-- The functions of strings treat a zero as they do a blank, and X'20' as any byte.
SELECT HEX(code || short), HEX(SUBSTR(code, 2, 3)), HEX(LFILL(code, x'FF')), HEX(RTRIM(code)), INDEX(code, x'20') FROM tag WHERE short = x'02';
> 092002 | 200000 | FF0920 | 0920 | 2

ALTER TABLE tag COLUMN short CHAR(2) BYTE;
SELECT HEX(short) FROM tag ORDER BY short;
> 0100
> 0200
> 0A00
ALTER TABLE tag COLUMN code CHAR(1) BYTE;
> ERROR 22001: column "code" of tag, in the record with ISN 2: 2 bytes are too many for CHAR(1) BYTE

-- A key that starts with zeros keeps them on its way to other rows.
CREATE TABLE label (code CHAR(3) BYTE, FOREIGN KEY (code) REFERENCES tag ON DELETE CASCADE);
INSERT label VALUES (x'000A'), (x'0A');
> INSERT 2
DELETE tag KEY code = x'000A';
> DELETE 1
SELECT HEX(code) code FROM label;
> 0A0000
CREATE TABLE wider (code CHAR(4) BYTE KEY);
INSERT wider SELECT x'0007' FROM label IGNORE DUPLICATES;
> INSERT 1
SELECT HEX(code) code FROM wider;
> 00070000
