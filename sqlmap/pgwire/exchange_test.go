package pgwire_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/invertadb/inverta/internal/pgtest"
	"github.com/invertadb/inverta/sqlmap/pgwire"
)

// A dialogue is what a client sends on a new connection, and all that it hears
// back. It starts with the table boat empty, and with the rows 1 to 5 in berth.
type dialogue struct {
	name string
	say  []messages
	// hear is PostgreSQL's answer, and ours in mode POSTGRES; see transcribe.
	hear string
	// otherwise is our answer in the default mode, if that differs.
	otherwise string
}

type messages = []pgproto3.FrontendMessage

func says(parts ...messages) []messages { return parts }

func query(text string) messages { return messages{&pgproto3.Query{String: text}} }

func parse(text string, oids ...uint32) messages {
	return messages{&pgproto3.Parse{Query: text, ParameterOIDs: oids}}
}

func bind(portal string) messages { return messages{&pgproto3.Bind{DestinationPortal: portal}} }

// bindValue gives the unnamed portal one argument. Its format is also that of the results.
func bindValue(format int16, value string) messages {
	formats := []int16{format}
	return messages{&pgproto3.Bind{ParameterFormatCodes: formats, Parameters: [][]byte{[]byte(value)}, ResultFormatCodes: formats}}
}

func execute(portal string, rows uint32) messages {
	return messages{&pgproto3.Execute{Portal: portal, MaxRows: rows}}
}

func describe(portal string) messages {
	return messages{&pgproto3.Describe{ObjectType: 'P', Name: portal}}
}

func closePortal(portal string) messages {
	return messages{&pgproto3.Close{ObjectType: 'P', Name: portal}}
}

func copyIn(data string) messages {
	return messages{&pgproto3.CopyData{Data: []byte(data)}, &pgproto3.CopyDone{}}
}

var syncUp = messages{&pgproto3.Sync{}}

const dialogueTables = `DROP TABLE IF EXISTS boat; DROP TABLE IF EXISTS berth;
	CREATE TABLE berth (n INTEGER PRIMARY KEY);
	CREATE TABLE boat (id INTEGER CONSTRAINT boat_key PRIMARY KEY, name VARCHAR(20) DEFAULT 'none' NOT NULL, seen TIMESTAMP, berth INTEGER,
		CONSTRAINT moored FOREIGN KEY (berth) REFERENCES berth (n), CONSTRAINT numbered CHECK (id > 0));
	INSERT INTO berth VALUES (1), (2), (3), (4), (5)`

// escaped shows bytes beyond printable ASCII by their numbers.
func escaped(data []byte) string {
	var text strings.Builder
	for _, c := range data {
		if c < ' ' || c > '~' {
			fmt.Fprintf(&text, "<%02x>", c)
		} else {
			text.WriteByte(c)
		}
	}
	return text.String()
}

// transcribe gives a word for each message that tells something. Rows stand in
// parentheses, their descriptions in braces, and tags in brackets. ReadyForQuery
// is a slash with the status.
func transcribe(message pgproto3.BackendMessage) string {
	var parts []string
	switch m := message.(type) {
	case *pgproto3.ReadyForQuery:
		return "/" + string(m.TxStatus)
	case *pgproto3.CommandComplete:
		return "[" + string(m.CommandTag) + "]"
	case *pgproto3.ErrorResponse:
		if strings.HasPrefix(m.Code, "23") {
			parts = []string{m.SchemaName, m.TableName, m.ColumnName, m.ConstraintName}
		}
		return strings.Join(append([]string{"error", m.Code}, parts...), ":")
	case *pgproto3.NoticeResponse:
		return "warning:" + m.Code
	case *pgproto3.ParameterStatus:
		return m.Name + "=" + escaped([]byte(m.Value))
	case *pgproto3.RowDescription:
		for _, f := range m.Fields {
			parts = append(parts, escaped(f.Name)+strings.Repeat(":binary", int(f.Format)))
		}
		return "{" + strings.Join(parts, ",") + "}"
	case *pgproto3.DataRow:
		for _, cell := range m.Values {
			parts = append(parts, escaped(cell))
		}
		return "(" + strings.Join(parts, ",") + ")"
	case *pgproto3.CopyData:
		return "copy:" + escaped(m.Data)
	case *pgproto3.PortalSuspended:
		return "suspended"
	}
	return ""
}

func (d dialogue) check(t *testing.T, url, want string) {
	conn, err := pgconn.Connect(t.Context(), url+"&timezone=UTC&application_name=first")
	check(t, err)
	defer func() { _ = conn.Close(t.Context()) }()
	check(t, conn.Exec(t.Context(), dialogueTables).Close())
	check(t, conn.Conn().SetDeadline(time.Now().Add(time.Minute)))
	wire := conn.Frontend()
	for _, m := range slices.Concat(d.say...) {
		wire.Send(m)
	}
	wire.Send(&pgproto3.Terminate{})
	check(t, wire.Flush())
	var heard, errors []string
	for {
		m, err := wire.Receive()
		if err != nil { // the server hangs up after Terminate
			break
		}
		if word := transcribe(m); word != "" {
			heard = append(heard, word)
		}
		if e, is := m.(*pgproto3.ErrorResponse); is {
			errors = append(errors, e.Message)
		}
	}
	if got := strings.Join(heard, " "); got != want {
		t.Errorf("\n got %s\nwant %s\nerrors: %q", got, want, errors)
	}
}

var dialogues = slices.Concat(refusedWrites, portalDialogues, valueDialogues, settingDialogues, errorDialogues, encodingDialogues, poolDialogues, copyDialogues)

func TestDialogues(t *testing.T) {
	postgresMode := serve(t, pgwire.Options{Trust: true, Mode: "POSTGRES"}).url("dba", "")
	defaultMode := serve(t, pgwire.Options{Trust: true}).url("dba", "")
	for _, d := range dialogues {
		t.Run("POSTGRES/"+d.name, func(t *testing.T) { d.check(t, postgresMode, d.hear) })
		want := strings.ReplaceAll(d.hear, ":public:", ":dba:")
		if d.otherwise != "" {
			want = d.otherwise
		}
		t.Run("INVERTA/"+d.name, func(t *testing.T) { d.check(t, defaultMode, want) })
	}
}

func TestDialoguesOnPostgres(t *testing.T) {
	if testing.Short() {
		t.Skip("runs without -short")
	}
	url := pgtest.Start(t).Database(t)
	for _, d := range dialogues {
		t.Run(d.name, func(t *testing.T) { d.check(t, url, d.hear) })
	}
}
