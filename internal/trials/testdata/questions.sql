SELECT md5(STRING_AGG(concat_ws(',', staff_id, surname, birth, city, salary), '' ORDER BY isn, income_seqno)) FROM staff JOIN staff_income USING (isn)
SELECT sex, COUNT(*) FROM staff GROUP BY sex ORDER BY sex
SELECT isn, key, ac, ad, length(ae), md5(af), ag, ai, aj FROM everything ORDER BY isn
SELECT * FROM everything_pay
SELECT * FROM ina.kinds
SELECT * FROM boats JOIN trips USING (boat) JOIN stops USING (boat, trip)
SELECT * FROM guide
SELECT * FROM information_schema.tablespaces
SELECT index_name FROM information_schema.indexes WHERE table_name IN ('boats', 'trips') ORDER BY 1
EXECUTE MODULE 'm' PROCEDURE 'p' VERSION 'v'
CONNECT AS other USER ina PASSWORD 'Tide-7'; SELECT * FROM dba.small
SELECT COUNT(*), (SELECT tons FROM tonnage) FROM vessels
DISPLAY ALL PROCEDURES
DISPLAY ALL ACCESS MODULES
SET SQLMODE ADABAS_D; SELECT groupname, usermode, definition, c.comment FROM users, domains, columns c WHERE username = 'JO' AND c.comment IS NOT NULL
SET SQLMODE ADABAS_D; SELECT tablename, type FROM tables WHERE snapshot_log = 'YES' OR type = 'SNAPSHOT'
SELECT * FROM passages
