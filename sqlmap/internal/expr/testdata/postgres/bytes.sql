SET SQLMODE POSTGRES;
SELECT '\x0001'::bytea, '\x0100'::bytea, ''::bytea, 'cafe'::bytea, ' a\\b\000\377 '::bytea, '\xDE AD'::bytea, '\x00ff'::bytea::text;
> \x0001 | \x0100 | \x | \x63616665 | \x20615c6200ff20 | \xdead | \x00ff
SELECT '\x0'::bytea;
> ERROR 22023: "0" is not hexadecimal
SELECT 'a\9'::bytea;
> ERROR 22P02: "a\\9" is not a valid BYTEA
SELECT '\x00'::bytea = '', '\x61'::bytea = 'a ', '\x0001'::bytea < '\x01', '\x61'::bytea < '\x6100', '\x00'::bytea || '\x0001', '\x00'::bytea || NULL;
> false | false | true | true | \x000001 | NULL
SELECT length(b), octet_length(b), bit_length(b), bit_count(b), md5(b), get_byte(b, 2), get_bit(b, 16), get_bit(b, 17) FROM (SELECT '\x0000fe20'::bytea AS b) x;
> 4 | 4 | 32 | 8 | 56e30ea2ad0c5ba7d7e335d495961ce7 | 254 | 0 | 1
SELECT substring(b FROM 2 FOR 2), substr(b, 3), substring(b, -1, 3), substring(b, 9), position('\xfe'::bytea IN b), overlay(b PLACING '\x0102' FROM 2 FOR 1), set_byte(b, 0, 257), set_bit(b, 9, 1)
FROM (SELECT '\x0000fe20'::bytea AS b) x;
> \x00fe | \xfe20 | \x00 | \x | 3 | \x000102fe20 | \x0100fe20 | \x0002fe20
SELECT btrim('\x00010200'::bytea, '\x00'), ltrim('\x00010200'::bytea, '\x0001'), trim(TRAILING '\x00'::bytea FROM '\x00010200'::bytea);
> \x0102 | \x0200 | \x000102
SELECT get_byte('\x00', 1);
> ERROR 2202E: the index 1 is outside the range from 0 to 0
SELECT substring('\x00'::bytea, 1, -1);
> ERROR 22011: a substring cannot have the length -1
SELECT sha224('abc'), sha256(''), length(sha384('abc')), length(sha512('abc')), md5('abc');
> \x23097d223405d8228642a477bda255b32aadbce4bda0b3f7e36c9da7 | \xe3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855 | 48 | 64 | 900150983cd24fb0d6963f7d28e17f72
SELECT encode('\x00ff5c41', 'hex'), encode('\x00ff5c41', 'base64'), encode('\x00ff5c41', 'escape'), decode('00FF', 'hex'), decode('AP9c QQ==', 'base64'), decode('a\000', 'escape');
> 00ff5c41 | AP9cQQ== | \000\377\\A | \x00ff | \x00ff5c41 | \x6100
SELECT replace(encode(repeat('a', 57)::bytea, 'base64'), chr(10), '/'), replace(encode(repeat('a', 60)::bytea, 'base64'), chr(10), '/');
> YWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFh/ | YWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFh/YWFh
SELECT decode('*', 'base64');
> ERROR 22023: "*" is not in base64
SELECT encode('a', 'morse');
> ERROR 22023: "morse" is none of the encodings base64, hex and escape
SELECT convert_to('Grüße', 'UTF8'), convert_to('Grüße', 'LATIN1'), convert_from('\x47fc', 'LATIN1'), convert_from('\x47c3bc', 'utf-8');
> \x4772c3bcc39f65 | \x4772fcdf65 | Gü | Gü
SELECT convert_from('\xff', 'UTF8');
> ERROR 22021: the bytes "\\xff" are no text in UTF8
SELECT string_agg(b, '\x00' ORDER BY b), count(DISTINCT b) FROM (VALUES ('\x61'::bytea), ('\x6120'), (''), (NULL), ('\x0061')) v (b);
> \x0000610061006120 | 4
SELECT 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'::uuid, '{a0eebc999c0b4ef8bb6d6bb9bd380a11}'::uuid, uuid 'a0ee-bc99-9c0b-4ef8-bb6d-6bb9-bd38-0a11'::text;
> a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11 | a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11 | a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11
SELECT 'a0eebc99'::uuid;
> ERROR 22P02: "a0eebc99" is not a valid UUID
SELECT gen_random_uuid() <> gen_random_uuid(), substr(gen_random_uuid()::text, 15, 1), length('' || gen_random_uuid()), gen_random_uuid() > '00000000-0000-0000-0000-000000000000';
> true | 4 | 36 | true
