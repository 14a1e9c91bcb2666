EXEC SQL WHENEVER SQLERROR CALL fail;

static void make_cruises(void)
{
	EXEC SQL CREATE TABLE cruise (
		cruise_id INTEGER NOT NULL, -- a comment; with a semicolon
		harbor CHAR(10), price DECIMAL(7,2), bunks SMALLINT);
	EXEC SQL COMMIT WORK;
	EXEC SQL INSERT INTO cruise VALUES (1, 'KIEL', 850.50, 6);
	EXEC SQL INSERT INTO cruise VALUES (2, 'KIEL', 1200, NULL);
	EXEC SQL INSERT INTO cruise VALUES (3, 'ST JOHN''S', 990.25, 4);
	EXEC SQL COMMIT WORK;
}
