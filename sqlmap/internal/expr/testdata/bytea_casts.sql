-- Outside mode POSTGRES, a string beside a cast to BYTEA is read as the cast reads its own.
SELECT 'ff'::bytea = 'ff', 'ff' IN ('00'::bytea, '\xff'), '\xff'::bytea BETWEEN '\xaa' AND 'ff', coalesce(NULL::bytea, 'ff');
> true | true | true | \xff
> WARNING 01000: "ff" is read as hexadecimal digits
> WARNING 01000: "00" is read as hexadecimal digits
CREATE TABLE t (flags BINARY(32), b BYTEA);
INSERT INTO t VALUES (H'ff', 'ff');
> INSERT 1
SELECT flags::bytea = '\xff', flags::bytea = '\x000000ff', flags::bytea < '\x0100', b = 'ff', b FROM t;
> true | true | true | true | \x6666
