-- Addresses of hosts.
SET SQLMODE POSTGRES;
CREATE TABLE seen (id INT, address inet UNIQUE, others inet[]);
INSERT INTO seen VALUES (1, '10.0.0.2'), (2, '9.1.1.1'), (3, '10.200.0.1/8'), (4, '2001:DB8:0::1'), (5, '0.0.0.0/0'), (6, NULL), (7, '10.0.0.0/16');
> INSERT 7
INSERT INTO seen VALUES (8, '10.0.0.2/32');
> ERROR 23505: duplicate key (address) violates unique constraint "seen_address_key" of seen: duplicate value "020a000002200a000002" of the unique descriptor address (AB): the record with ISN 1 has it already
INSERT INTO seen VALUES (8, '10.0.0.256');
> ERROR 22P02: "10.0.0.256" is not a valid INET
INSERT INTO seen VALUES (8, 'fe80::1%eth0');
> ERROR 22P02: "fe80::1%eth0" is not a valid INET
SELECT address, host(address), masklen(address), family(address) FROM seen ORDER BY address;
> 0.0.0.0/0 | 0.0.0.0 | 0 | 4
> 9.1.1.1 | 9.1.1.1 | 32 | 4
> 10.200.0.1/8 | 10.200.0.1 | 8 | 4
> 10.0.0.0/16 | 10.0.0.0 | 16 | 4
> 10.0.0.2 | 10.0.0.2 | 32 | 4
> 2001:db8::1 | 2001:db8::1 | 128 | 6
> NULL | NULL | NULL | NULL
SELECT id FROM seen WHERE address = '2001:db8::1' OR address = '0.0.0.0/0'::inet ORDER BY id;
> 4
> 5
SELECT id FROM seen WHERE address > '9.1.1.1' AND address <= '10.0.0.2' ORDER BY id;
> 1
> 3
> 7
SELECT id FROM seen WHERE address < '1.0.0.0';
> 5
UPDATE seen SET others = ARRAY[address, '::1', '0.0.0.0/0'] WHERE id = 1 RETURNING others;
> {10.0.0.2,::1,0.0.0.0/0}
SELECT id, to_json(address), pg_typeof(address) FROM seen WHERE '::1' = ANY (others);
> 1 | "10.0.0.2" | inet
ALTER TABLE seen ADD written TEXT DEFAULT '192.0.2.1';
ALTER TABLE seen ALTER written DROP DEFAULT, ALTER written TYPE inet USING written::inet;
SELECT written, COUNT(*) FROM seen GROUP BY written;
> 192.0.2.1 | 7
