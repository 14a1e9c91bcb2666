-- Fewer fractional digits apply to the values that a column has.
CREATE TABLE tides (id INTEGER, high TIMESTAMP UNIQUE, low TIME(3));
INSERT INTO tides VALUES (1, '2020-01-01 10:00:00.26', '04:00:00.26'), (2, '2020-01-01 10:00:00.4', '04:00:00.5'), (3, NULL, NULL);
> INSERT 3
ALTER TABLE tides ALTER high TYPE TIMESTAMP(1);
> WARNING 01S07: column high of dba.tides was rounded to TIMESTAMP(1) in 1 of its rows
ALTER TABLE tides ALTER low TYPE TIME(1);
> WARNING 01S07: column low of dba.tides was rounded to TIME(1) in 1 of its rows
SELECT id, high, low FROM tides WHERE high = '2020-01-01 10:00:00.3';
> 1 | 2020-01-01 10:00:00.3 | 04:00:00.3

-- If unique values would become equal, nothing changes.
ALTER TABLE tides ALTER high TYPE TIMESTAMP(0);
> ERROR 23505: duplicate key (high) violates unique constraint "tides_high_key" of tides: duplicate value 2020-01-01 10:00:00 of the unique descriptor high (AB): the record with ISN 2 has it already
SELECT high FROM tides WHERE id < 3 ORDER BY id;
> 2020-01-01 10:00:00.3
> 2020-01-01 10:00:00.4
