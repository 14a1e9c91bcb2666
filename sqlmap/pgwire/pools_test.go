package pgwire_test

import "github.com/jackc/pgx/v5/pgproto3"

// poolDialogues are what pools and drivers send around the statements of a program.
var poolDialogues = []dialogue{
	{
		name: "a connection is cleaned for its next user",
		say: says(query("SELECT pg_advisory_unlock_all(); CLOSE ALL; UNLISTEN *; RESET ALL"), query("DEALLOCATE ALL"), query("RESET lock_timeout"),
			query("DISCARD PLANS"), query("DISCARD SEQUENCES"), query("DISCARD ALL")),
		hear: "{pg_advisory_unlock_all} () [SELECT 1] [CLOSE CURSOR ALL] [UNLISTEN] [RESET] /I [DEALLOCATE ALL] /I [RESET] /I " +
			"[DISCARD PLANS] /I [DISCARD SEQUENCES] /I [DISCARD ALL] /I",
	},
	{
		name: "DISCARD SEQUENCES forgets what was drawn",
		say:  says(query("CREATE SEQUENCE hull; SELECT nextval('hull')"), query("DISCARD SEQUENCES"), parse("SELECT currval('hull')"), bind(""), execute("", 0), syncUp, query("DROP SEQUENCE hull")),
		hear: "[CREATE SEQUENCE] {nextval} (1) [SELECT 1] /I [DISCARD SEQUENCES] /I error:55000 /I [DROP SEQUENCE] /I",
	},
	{
		name: "DISCARD TEMP drops temporary tables",
		say:  says(query("CREATE TEMP TABLE scrap (n INT)"), query("DISCARD TEMPORARY"), query("SELECT * FROM scrap")),
		hear: "[CREATE TABLE] /I [DISCARD TEMP] /I error:42P01 /I",
	},
	{
		name:      "DISCARD ALL in a transaction",
		say:       says(query("BEGIN"), query("DISCARD ALL")),
		hear:      "[BEGIN] /T error:25001 /E",
		otherwise: "[BEGIN] /T [DISCARD ALL] /I",
	},
	{
		name: "AND CHAIN keeps the modes",
		say: says(query("START TRANSACTION ISOLATION LEVEL SERIALIZABLE, READ ONLY"), query("COMMIT AND CHAIN"), query("SHOW transaction_isolation"),
			query(addBoat), query("ROLLBACK AND CHAIN"), query(addBoat), query("ROLLBACK AND NO CHAIN"), query("COMMIT AND CHAIN")),
		hear: "[START TRANSACTION] /T [COMMIT] /T {transaction_isolation} (serializable) [SHOW] /T " +
			"error:25006 /E [ROLLBACK] /T error:25006 /E [ROLLBACK] /I error:25P01 /I",
	},
	{
		name: "AND CHAIN commits",
		say:  says(query("BEGIN; "+addBoat+"; COMMIT AND CHAIN; DELETE FROM boat; ROLLBACK"), boats),
		hear: "[BEGIN] [INSERT 0 1] [COMMIT] [DELETE 1] [ROLLBACK] /I {id} (1) [SELECT 1] /I",
	},
	{
		name:      "COMMIT of a failed transaction, and without BEGIN",
		say:       says(query("BEGIN"), query("SELECT 1 / 0"), query("COMMIT"), query(addBoat+"; COMMIT"), query("BEGIN; DELETE FROM boat")),
		hear:      "[BEGIN] /T error:22012 /E [ROLLBACK] /I [INSERT 0 1] warning:25P01 [COMMIT] /I [BEGIN] [DELETE 1] /T",
		otherwise: "[BEGIN] /T error:22012 /E warning:25P02 [ROLLBACK] /I [INSERT 0 1] [COMMIT] /I [BEGIN] [DELETE 1] /T warning:01000",
	},
	{
		name: "the forms of SET TRANSACTION",
		say: says(query("BEGIN; SET TRANSACTION NOT DEFERRABLE; SET LOCAL TRANSACTION ISOLATION LEVEL REPEATABLE READ"), boats,
			query("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"), query("SET TRANSACTION ISOLATION LEVEL SERIALIZABLE")),
		hear: "[BEGIN] [SET] [SET] /T {id} [SELECT 0] /T [SET] /T error:25001 /E",
	},
	{
		name: "the forms of LOCK",
		say: says(query("BEGIN; LOCK boat; LOCK TABLE ONLY boat, berth IN SHARE ROW EXCLUSIVE MODE NOWAIT; LOCK berth IN ROW EXCLUSIVE MODE; ROLLBACK"),
			query("BEGIN READ ONLY; LOCK TABLE boat IN ACCESS SHARE MODE; COMMIT"), query("LOCK boat")),
		hear: "[BEGIN] [LOCK TABLE] [LOCK TABLE] [LOCK TABLE] [ROLLBACK] /I [BEGIN] [LOCK TABLE] [COMMIT] /I error:25P01 /I",
	},
	{
		name: "several FOR clauses",
		say:  says(query("SELECT id FROM boat, berth b FOR NO KEY UPDATE OF boat NOWAIT FOR KEY SHARE OF b NOWAIT")),
		hear: "{id} [SELECT 0] /I",
	},
	{
		name: "the tags of statements with several changes",
		say: says(query("WITH b AS (DELETE FROM berth WHERE n > 3 RETURNING n) SELECT MAX(n) FROM b"),
			query("MERGE INTO boat USING berth ON id = n WHEN NOT MATCHED THEN INSERT (id) VALUES (n)"), query(addBoat+" ON CONFLICT DO NOTHING")),
		hear: "{max} (5) [SELECT 1] /I [MERGE 3] /I [INSERT 0 0] /I",
	},
	{
		name:      "a parameter that is not used",
		say:       says(parse("SELECT $2::int"), syncUp, parse("SELECT $2::int", 23), syncUp),
		hear:      "error:42P18 /I /I",
		otherwise: "/I /I",
	},
	{
		name: "a binary argument that is too short",
		say:  says(parse("SELECT $1", 23), bindValue(1, "\x01"), syncUp),
		hear: "error:08P01 /I",
	},
	{
		name: "Bind after the columns have changed",
		say: says(messages{&pgproto3.Parse{Name: "all", Query: "SELECT * FROM berth"}}, syncUp, query("ALTER TABLE berth ADD depth INT"),
			messages{&pgproto3.Bind{PreparedStatement: "all"}}, syncUp),
		hear:      "/I [ALTER TABLE] /I error:0A000 /I",
		otherwise: "/I [ALTER TABLE] /I /I",
	},
}

var copyDialogues = []dialogue{
	{
		name: "FORCE_QUOTE",
		say: says(query(addBoat), query("COPY boat (id, name, seen) TO STDOUT (FORMAT csv, HEADER, FORCE_QUOTE *)"),
			query("COPY boat (id, name) TO STDOUT CSV FORCE QUOTE name"), query("COPY boat (id) TO STDOUT (FORMAT csv, FORCE_QUOTE (name))"),
			query("COPY boat TO STDOUT (FORCE_QUOTE *)")),
		hear: `[INSERT 0 1] /I copy:id,name,seen<0a> copy:"1","none",<0a> [COPY 1] /I copy:1,"none"<0a> [COPY 1] /I error:42P10 /I error:0A000 /I`,
	},
	{
		name: "FORCE_NULL and FORCE_NOT_NULL",
		say: says(query("COPY boat (id, name, berth) FROM STDIN (FORMAT csv, NULL 'x', FORCE_NOT_NULL (name), FORCE_NULL (berth))"), copyIn(`1,x,"x"`),
			query("SELECT name FROM boat WHERE berth IS NULL")),
		hear: "[COPY 1] /I {name} (x) [SELECT 1] /I",
	},
}
