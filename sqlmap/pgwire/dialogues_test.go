package pgwire_test

import (
	"github.com/jackc/pgx/v5/pgproto3"
	"github.com/jackc/pgx/v5/pgtype"
)

const (
	addBoat = "INSERT INTO boat (id) VALUES (1)"
	berths  = "SELECT n FROM berth ORDER BY n"
	noBoats = " {id} [SELECT 0] /I"
)

var boats = query("SELECT id FROM boat")

var refusedWrites = []dialogue{
	{
		name: "a failed Parse drops the unnamed statement",
		say:  says(parse(addBoat), syncUp, parse("INSRT"), syncUp, bind(""), execute("", 0), syncUp, boats),
		hear: "/I error:42601 /I error:26000 /I" + noBoats,
	},
	{
		name: "a Query drops the unnamed statement",
		say:  says(parse(addBoat), syncUp, query(""), bind(""), execute("", 0), syncUp, boats),
		hear: "/I /I error:26000 /I" + noBoats,
	},
	{
		name: "a Query drops the unnamed portal",
		say:  says(query("BEGIN"), parse(addBoat), bind(""), syncUp, boats, execute("", 0), syncUp, query("ROLLBACK")),
		hear: "[BEGIN] /T /T {id} [SELECT 0] /T error:34000 /E [ROLLBACK] /I",
	},
	{
		name: "a Query is skipped on the way to Sync",
		say:  says(parse("INSRT"), query(addBoat), syncUp, boats),
		hear: "error:42601 /I" + noBoats,
	},
	{
		name: "a late syntax error stops the whole Query",
		say:  says(query("BEGIN; "+addBoat+"; COMMIT; INSRT"), boats),
		hear: "error:42601 /I" + noBoats,
	},
	{
		name: "a late syntax error stops a Query with settings",
		say:  says(query("RESET ALL; BEGIN; "+addBoat+"; COMMIT; INSRT"), boats),
		hear: "error:42601 /I" + noBoats,
	},
	{
		name: "another late error leaves what was committed",
		say:  says(query("BEGIN; "+addBoat+"; COMMIT; SELECT nothing"), boats),
		hear: "[BEGIN] [INSERT 0 1] [COMMIT] error:42703 /I {id} (1) [SELECT 1] /I",
	},
	{
		name:      "a change is executed once",
		say:       says(parse(addBoat), bind(""), execute("", 0), execute("", 0), syncUp, boats),
		hear:      "[INSERT 0 1] error:55000 /I" + noBoats,
		otherwise: "[INSERT 0 1] [INSERT 0 0] /I {id} (1) [SELECT 1] /I",
	},
	{
		name: "a portal that failed does not run again",
		say: says(query("BEGIN; "+addBoat), parse(addBoat), bind("p"), syncUp, query("SAVEPOINT s"), execute("p", 0), syncUp,
			query("ROLLBACK TO s; DELETE FROM boat"), execute("p", 0), syncUp, query("ROLLBACK")),
		hear: "[BEGIN] [INSERT 0 1] /T /T [SAVEPOINT] /T error:23505:public:boat::boat_key /E [ROLLBACK] [DELETE 1] /T error:55000 /E [ROLLBACK] /I",
	},
}

var portalDialogues = []dialogue{
	{
		name: "a portal ends at COMMIT",
		say:  says(query("BEGIN"), parse(addBoat), bind("p"), syncUp, query("COMMIT; BEGIN"), execute("p", 0), syncUp, query("ROLLBACK")),
		hear: "[BEGIN] /T /T [COMMIT] [BEGIN] /T error:34000 /E [ROLLBACK] /I",
	},
	{
		name: "a portal ends at a ROLLBACK in the pipeline",
		say:  says(query("BEGIN"), parse(addBoat), bind("p"), parse("ROLLBACK"), bind(""), execute("", 0), execute("p", 0), syncUp, boats),
		hear: "[BEGIN] /T [ROLLBACK] error:34000 /I" + noBoats,
	},
	{
		name: "ROLLBACK TO ends the portals after the savepoint",
		say: says(query("BEGIN"), parse(berths), bind("early"), syncUp, query("SAVEPOINT a; SAVEPOINT b"), parse(berths), bind("late"), syncUp,
			query("RELEASE b"), execute("late", 1), syncUp, query("ROLLBACK TO a"), execute("early", 1), execute("late", 1), syncUp, query("ROLLBACK")),
		hear: "[BEGIN] /T /T [SAVEPOINT] [SAVEPOINT] /T /T [RELEASE] /T (1) suspended /T [ROLLBACK] /T (1) suspended error:34000 /E [ROLLBACK] /I",
	},
	{
		name: "a failed transaction gives no more rows",
		say:  says(query("BEGIN"), parse(berths), bind("p"), execute("p", 1), syncUp, query("SELECT nothing"), execute("p", 1), syncUp, query("ROLLBACK")),
		hear: "[BEGIN] /T (1) suspended /T error:42703 /E error:25P02 /E [ROLLBACK] /I",
	},
	{
		name:      "a portal reads the state at Bind",
		say:       says(query("BEGIN"), parse("SELECT id FROM boat"), bind("p"), syncUp, query(addBoat), execute("p", 0), syncUp, query("ROLLBACK")),
		hear:      "[BEGIN] /T /T [INSERT 0 1] /T [SELECT 0] /T [ROLLBACK] /I",
		otherwise: "[BEGIN] /T /T [INSERT 0 1] /T (1) [SELECT 1] /T [ROLLBACK] /I",
	},
	{
		name: "a portal at its end gives no rows",
		say:  says(parse(berths), bind("p"), execute("p", 4), execute("p", 4), execute("p", 4), syncUp),
		hear: "(1) (2) (3) (4) suspended (5) [SELECT 1] [SELECT 0] /I",
	},
	{
		name: "a cursor is a portal",
		say: says(query("BEGIN; DECLARE c CURSOR FOR "+berths), describe("c"), execute("c", 2), syncUp, query("FETCH 1 FROM c"),
			execute("c", 0), closePortal("c"), syncUp, query("FETCH 1 FROM c"), query("ROLLBACK")),
		hear: "[BEGIN] [DECLARE CURSOR] /T {n} (1) (2) suspended /T {n} (3) [FETCH 1] /T (4) (5) [SELECT 2] /T error:34000 /E [ROLLBACK] /I",
	},
	{
		name: "a cursor WITH HOLD is a portal after COMMIT",
		say:  says(query("BEGIN; DECLARE c CURSOR WITH HOLD FOR "+berths), execute("c", 1), syncUp, query("COMMIT"), execute("c", 1), syncUp, execute("c", 1), syncUp),
		hear: "[BEGIN] [DECLARE CURSOR] /T (1) suspended /T [COMMIT] /I (2) suspended /I (3) suspended /I",
	},
	{
		name: "a portal is a cursor",
		say: says(query("BEGIN"), parse(berths), bind("p"), execute("p", 1), syncUp, query("MOVE FORWARD 1 p"), execute("p", 1),
			parse("FETCH 1 FROM p"), bind(""), describe(""), execute("", 0), syncUp, query("CLOSE p"), execute("p", 1), syncUp, query("ROLLBACK")),
		hear: "[BEGIN] /T (1) suspended /T [MOVE 1] /T (3) suspended {n} (4) [FETCH 1] /T [CLOSE CURSOR] /T error:34000 /E [ROLLBACK] /I",
	},
	{
		name: "FETCH starts a portal",
		say:  says(query("BEGIN"), parse(berths), bind("p"), syncUp, query("FETCH 2 FROM p; COMMIT; BEGIN; FETCH 1 FROM p"), query("ROLLBACK")),
		hear: "[BEGIN] /T /T {n} (1) (2) [FETCH 2] [COMMIT] [BEGIN] error:34000 /E [ROLLBACK] /I",
	},
	{
		name:      "CLOSE ALL closes portals",
		say:       says(query("BEGIN"), parse(berths), bind("p"), syncUp, query("CLOSE ALL"), execute("p", 1), syncUp, query("ROLLBACK")),
		hear:      "[BEGIN] /T /T [CLOSE CURSOR ALL] /T error:34000 /E [ROLLBACK] /I",
		otherwise: "[BEGIN] /T /T [CLOSE CURSOR ALL] /T (1) suspended /T [ROLLBACK] /I",
	},
	{
		name:      "a portal cannot take the name of a cursor",
		say:       says(query("BEGIN; DECLARE c CURSOR FOR "+berths), parse(berths), bind("c"), syncUp, query("ROLLBACK")),
		hear:      "[BEGIN] [DECLARE CURSOR] /T error:42P03 /E [ROLLBACK] /I",
		otherwise: "[BEGIN] [DECLARE CURSOR] /T /T [ROLLBACK] /I",
	},
	{
		name:      "a cursor cannot take the name of a portal",
		say:       says(query("BEGIN"), parse(berths), bind("c"), syncUp, query("DECLARE c CURSOR FOR "+berths), query("ROLLBACK")),
		hear:      "[BEGIN] /T /T error:42P03 /E [ROLLBACK] /I",
		otherwise: "[BEGIN] /T /T [DECLARE CURSOR] /T [ROLLBACK] /I",
	},
	{
		name: "a binary cursor",
		say: says(query("BEGIN; DECLARE c BINARY CURSOR FOR "+berths+"; FETCH c"), describe("c"), execute("c", 1),
			parse("FETCH c"), bind(""), execute("", 0), syncUp, query("ROLLBACK")),
		hear: "[BEGIN] [DECLARE CURSOR] {n:binary} (<00><00><00><01>) [FETCH 1] /T {n} (2) suspended (3) [FETCH 1] /T [ROLLBACK] /I",
	},
}

const (
	inLisbonSummer = "SET timezone = 'Europe/Lisbon'"
	setLisbon      = "[SET] TimeZone=Europe/Lisbon /I "
	seeBoat        = "INSERT INTO boat (id, seen) VALUES (1, $1)"
	// 2000-07-01 00:00 UTC, which is 182 days after the epoch of binary timestamps.
	julyInBinary = "\x00\x00\x0e\x4d\x37\x1e\x40\x00"
	copyHeader   = "PGCOPY<0a><ff><0d><0a><00><00><00><00><00><00><00><00><00>"
)

var seen = query("SELECT seen FROM boat")

var valueDialogues = []dialogue{
	{
		name: "a binary zero keeps its scale",
		say:  says(parse("SELECT CAST($1 AS TEXT)", pgtype.NumericOID), bindValue(1, "\x00\x00\x00\x00\x00\x00\x00\x03"), execute("", 0), syncUp),
		hear: "(0.000) [SELECT 1] /I",
	},
	{
		name:      "an instant as text",
		say:       says(query(inLisbonSummer), parse(seeBoat, pgtype.TimestamptzOID), bindValue(0, "2000-07-01 03:00:00+03"), execute("", 0), syncUp, seen),
		hear:      setLisbon + "[INSERT 0 1] /I {seen} (2000-07-01 01:00:00) [SELECT 1] /I",
		otherwise: setLisbon + "warning:01000 [INSERT 0 1] /I {seen} (2000-07-01 03:00:00) [SELECT 1] /I",
	},
	{
		name:      "an instant in binary",
		say:       says(query(inLisbonSummer), parse(seeBoat, pgtype.TimestamptzOID), bindValue(1, julyInBinary), execute("", 0), syncUp, seen),
		hear:      setLisbon + "[INSERT 0 1] /I {seen} (2000-07-01 01:00:00) [SELECT 1] /I",
		otherwise: setLisbon + "warning:01000 [INSERT 0 1] /I {seen} (2000-07-01 00:00:00) [SELECT 1] /I",
	},
	{
		name: "an instant in the session's zone",
		say:  says(query(inLisbonSummer), parse(seeBoat, pgtype.TimestamptzOID), bindValue(0, "2000-07-01 03:00:00+01"), execute("", 0), syncUp, seen),
		hear: setLisbon + "[INSERT 0 1] /I {seen} (2000-07-01 03:00:00) [SELECT 1] /I",
	},
	{
		name: "an instant in binary where one is wanted",
		say: says(query(inLisbonSummer), parse("INSERT INTO boat (id, seen) VALUES (1, CAST($1 AS TIMESTAMPTZ))"), bindValue(1, julyInBinary),
			execute("", 0), syncUp, seen),
		hear: setLisbon + "[INSERT 0 1] /I {seen} (2000-07-01 01:00:00) [SELECT 1] /I",
	},
	{
		name: "an offset where no instant is declared",
		say:  says(query(inLisbonSummer), parse(seeBoat), bindValue(0, "2000-07-01 03:00:00+03"), execute("", 0), syncUp, seen),
		hear: setLisbon + "[INSERT 0 1] /I {seen} (2000-07-01 03:00:00) [SELECT 1] /I",
	},
	{
		name: "the header of a binary COPY comes with the first row",
		say:  says(query("COPY (SELECT n FROM berth WHERE n = 2) TO STDOUT (FORMAT binary)")),
		hear: "copy:" + copyHeader + "<00><01><00><00><00><04><00><00><00><02> copy:<ff><ff> [COPY 1] /I",
	},
	{
		name: "the header of an empty binary COPY comes with the end",
		say:  says(query("COPY boat TO STDOUT (FORMAT binary)")),
		hear: "copy:" + copyHeader + "<ff><ff> [COPY 0] /I",
	},
	{
		name: "the header of a CSV comes alone",
		say:  says(query("COPY (SELECT n FROM berth WHERE n = 2) TO STDOUT (FORMAT csv, HEADER)")),
		hear: "copy:n<0a> copy:2<0a> [COPY 1] /I",
	},
}

const rename = "SET application_name = 'second'"

var settingDialogues = []dialogue{
	{
		name:      "ROLLBACK undoes SET",
		say:       says(query("BEGIN; "+rename), query("ROLLBACK")),
		hear:      "[BEGIN] [SET] application_name=second /T [ROLLBACK] application_name=first /I",
		otherwise: "[BEGIN] [SET] application_name=second /T [ROLLBACK] /I",
	},
	{
		name:      "an error undoes the SET of its Query",
		say:       says(query(rename + "; SELECT nothing")),
		hear:      "[SET] error:42703 /I",
		otherwise: "[SET] error:42703 application_name=second /I",
	},
	{
		name: "the end of SET LOCAL is reported",
		say:  says(query("BEGIN; SET LOCAL timezone = 'Europe/Lisbon'"), query("COMMIT")),
		hear: "[BEGIN] [SET] TimeZone=Europe/Lisbon /T [COMMIT] TimeZone=UTC /I",
	},
}

var errorDialogues = []dialogue{
	{
		name: "a FunctionCall leaves the connection usable",
		say:  says(messages{&pgproto3.FunctionCall{Function: 4_000_000}}, boats),
		hear: "error:42883 /I" + noBoats,
	},
	{
		name: "violations name what they concern",
		say: says(query("INSERT INTO boat (id, berth) VALUES (1, 1)"), query(addBoat), query("UPDATE boat SET id = 0"), query("UPDATE boat SET name = NULL"),
			query("UPDATE boat SET berth = 9"), query("DELETE FROM berth")),
		hear: "[INSERT 0 1] /I error:23505:public:boat::boat_key /I error:23514:public:boat::numbered /I error:23502:public:boat:name: /I " +
			"error:23503:public:boat::moored /I error:23503:public:boat::moored /I",
	},
	{
		name: "a violation in COPY",
		say:  says(query("COPY boat (id) FROM STDIN"), copyIn("1\n1\n")),
		hear: "error:23505:public:boat::boat_key /I",
	},
	{
		name: "a new constraint that the rows violate",
		say: says(query("INSERT INTO boat (id) VALUES (9)"), query("ALTER TABLE boat ADD CONSTRAINT small CHECK (id < 9)"),
			query("ALTER TABLE boat ADD CONSTRAINT own FOREIGN KEY (id) REFERENCES berth (n)"), query("ALTER TABLE boat ALTER COLUMN seen SET NOT NULL")),
		hear: "[INSERT 0 1] /I error:23514:public:boat::small /I error:23503:public:boat::own /I error:23502:public:boat:seen: /I",
	},
}

const (
	nameBoat  = "INSERT INTO boat (id, name) VALUES (1, $1)"
	setLatin1 = "[SET] client_encoding=LATIN1 /I "
	inUTF8    = " [SET] {name} (M<c3><b6>we) [SELECT 1] client_encoding=UTF8 /I"
)

var (
	latin1      = query("SET client_encoding = 'ISO-8859-1'")
	namesInUTF8 = query("SET client_encoding = 'UTF8'; SELECT name FROM boat")
)

var encodingDialogues = []dialogue{
	{
		name: "LATIN1 in statements, rows and names",
		say:  says(latin1, query("INSERT INTO boat (id, name) VALUES (1, 'M\xf6we'); SELECT name AS \"gr\xfcn\" FROM boat"), namesInUTF8),
		hear: setLatin1 + "[INSERT 0 1] {gr<fc>n} (M<f6>we) [SELECT 1] /I" + inUTF8,
	},
	{
		name: "LATIN1 as a text argument",
		say:  says(latin1, parse(nameBoat), bindValue(0, "M\xf6we"), execute("", 0), syncUp, namesInUTF8),
		hear: setLatin1 + "[INSERT 0 1] /I" + inUTF8,
	},
	{
		name: "LATIN1 in binary",
		say:  says(latin1, parse(nameBoat+" RETURNING name, id + 200"), bindValue(1, "M\xf6we"), execute("", 0), syncUp, namesInUTF8),
		hear: setLatin1 + "(M<f6>we,<00><00><00><c9>) [INSERT 0 1] /I" + inUTF8,
	},
	{
		name: "LATIN1 in COPY",
		say: says(latin1, query("COPY boat (id, name, berth) FROM STDIN (NULL '\xd8')"), copyIn("1\tM\xf6we\t\xd8\n"),
			query("COPY boat (name, berth) TO STDOUT (NULL '\xd8')"), query("COPY boat (name) TO STDOUT (ENCODING 'UTF8')"),
			query("COPY boat (name) TO STDOUT (FORMAT binary)"), namesInUTF8),
		hear: setLatin1 + "[COPY 1] /I copy:M<f6>we<09><d8><0a> [COPY 1] /I copy:M<c3><b6>we<0a> [COPY 1] /I " +
			"copy:" + copyHeader + "<00><01><00><00><00><04>M<f6>we copy:<ff><ff> [COPY 1] /I" + inUTF8,
	},
	{
		name: "COPY with an encoding of its own",
		say:  says(query("COPY boat (id, name) FROM STDIN (ENCODING 'LATIN1')"), copyIn("1\tM\xf6we\n"), query("SELECT name FROM boat")),
		hear: "[COPY 1] /I {name} (M<c3><b6>we) [SELECT 1] /I",
	},
	{
		name: "a character that LATIN1 lacks",
		say:  says(query("INSERT INTO boat (id, name) VALUES (1, '5 €')"), latin1, query("SELECT name FROM boat"), query("COPY boat TO STDOUT")),
		hear: "[INSERT 0 1] /I " + setLatin1 + "{name} error:22P05 /I error:22P05 /I",
	},
	{
		name: "WIN1252",
		say: says(query("SET NAMES 'windows-1252'"), query("SELECT '\x80' AS c, ascii('\x80') AS n"), query("SELECT '\x81'"),
			query("COPY boat (id, name) FROM STDIN"), copyIn("1\t\x81\n")),
		hear: "[SET] client_encoding=WIN1252 /I {c,n} (<80>,8364) [SELECT 1] /I error:22P05 /I error:22P05 /I",
	},
	{
		name: "the encoding is told",
		say:  says(query("SET client_encoding = 'latin9'; SELECT pg_client_encoding() AS e"), query("SET client_encoding = 'Morse'"), query("RESET ALL")),
		hear: "[SET] {e} (LATIN9) [SELECT 1] client_encoding=LATIN9 /I error:22023 /I [RESET] client_encoding=UTF8 /I",
	},
}
