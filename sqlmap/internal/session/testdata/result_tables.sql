-- In mode ADABAS_D, ROLLBACK closes just the result tables of its own transaction.
SET SQLMODE ADABAS_D;
CREATE TABLE buoys (id FIXED(3));
INSERT INTO buoys VALUES (1), (2);
> INSERT 2
DECLARE earlier CURSOR FOR SELECT id FROM buoys ORDER BY id;
> DECLARE CURSOR 2
COMMIT;
FETCH earlier;
> 1
DECLARE later CURSOR FOR SELECT id FROM buoys;
> DECLARE CURSOR 2
ROLLBACK;
FETCH earlier;
> 2
FETCH later;
> ERROR 24000: cursor later is not open
