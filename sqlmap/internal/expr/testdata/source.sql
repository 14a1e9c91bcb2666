-- The field holds C1C2C3 12345C in cp037, 000000 00001D, and C14040 404040.
\define 1 t 1,AA,6,A ; CHUNK%1,AB,8,B ; CLOCK
INSERT INTO t (chunk, clock) VALUES (source_text(H'C1C2C312345C', 'cp037'), H'B361183F48000000'), (source_text(H'00000000001D', 'ebcdic'), 0), ('A', H'7D91048BCA000000');
> INSERT 3
SELECT source_bytes(chunk, 'cp037'), source_bytes(chunk, 'cp037', 4), source_bytes(chunk, 'cp037', 2, 1) FROM t;
> C1C2C312345C | 12345C | C2
> 00000000001D | 00001D | 00
> C14040404040 | 404040 | 40
SELECT left(chunk, 3), from_packed(source_bytes(chunk, 'cp037', 4, 3)) FROM t WHERE isn = 1;
> ABC | 12345
SELECT CASE WHEN is_packed(b) THEN from_packed(b, 2) END, from_binary(b), b + 0 FROM (SELECT source_bytes(chunk, 'cp037', 4, 3) AS b FROM t) q;
> 123.45 | 1193052 | 1193052
> -0.01 | 29 | 29
> NULL | 4210752 | 4210752
SELECT from_packed(source_bytes(chunk, 'cp037', 4, 3)) FROM t WHERE isn = 3;
> ERROR 22P03: H'404040' is no packed number
\columns SELECT source_bytes(chunk, 'cp037') AS b, from_packed(source_bytes(chunk, 'cp037'), 2) AS p, from_zoned(H'F1F2') AS z FROM t
> b BINARY(48)
> p DECIMAL(11,2)
> z DECIMAL(2,0)
SELECT from_zoned(H'F1F2D3'), from_zoned(H'F0F1C2', 1), from_zoned(H'313273'), from_zoned(H'3132'), is_zoned(H'00F1'), is_zoned(H'C1F1'), is_zoned(H'F1FA'), is_zoned(H'4040');
> -123 | 1.2 | -123 | 12 | false | false | false | false
SELECT from_packed(H'0B'), from_packed(H'001F'), from_packed(H'999999999999999999999D'), is_packed(H'1A2C'), is_packed(H'1234'), is_packed(H'00');
> 0 | 1 | -999999999999999999999 | false | false | false
SELECT from_binary(H'FFFE'), from_binary(H'00FE'), from_binary(H'8000000000000000', 2), source_bytes(H'00A1B2', 1, 2);
> -2 | 254 | -92233720368547758.08 | 00A1
SELECT source_bytes('Ä', 'cp273'), source_bytes('Ä', 'cp037'), source_bytes('a', 'none', 1, 2);
> 4A | 63 | 6120
SELECT source_bytes(chunk, 'cp037', 5, 3) FROM t;
> ERROR 22011: a value of 6 bytes has no 3 bytes from position 5 on
SELECT source_bytes(chunk, 'cp037', 0, 3) FROM t;
> ERROR 22011: a value of 6 bytes has no 3 bytes from position 0 on
SELECT source_bytes(chunk, 'cp037', 1, isn) FROM t;
> ERROR 22023: the count of bytes must be a constant from 1 to 16381, not isn
SELECT source_bytes('€', 'cp037');
> ERROR 22021: "€" was not loaded from cp037: cp037 has no character '€' (U+20AC)
SELECT source_bytes('a', 'morse');
> ERROR 22023: there is no code page "morse"

SELECT from_stck(clock), from_stck(clock + 4096) FROM t;
> 2000-01-01 00:00:00 | 2000-01-01 00:00:00.000001
> NULL | 1900-01-01 00:00:00.000001
> 1970-01-01 00:00:00 | 1970-01-01 00:00:00.000001
SELECT from_stck(H'B361183F'), from_stck(H'00B361183F4800000000000000000000'), from_stck(H'01000000000000000000000000000000');
> 1999-12-31 23:59:59.705088 | 2000-01-01 00:00:00 | 2042-09-17 23:53:47.370496
SELECT from_stck(H'B36118');
> ERROR 22023: a store clock has 4, 8 or 16 bytes, not 3

-- Low-values can be named.
SELECT replace(chunk, chr(0), '') = chr(29), length(rtrim('AB' || chr(0), chr(0))) FROM t WHERE isn = 2;
> true | 2
