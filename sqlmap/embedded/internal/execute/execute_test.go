package execute

import (
	"context"
	"encoding/binary"
	"errors"
	"log/slog"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/embedded/internal/hostvar"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/pgwire"
)

func newStore(t *testing.T) *nucleus.Nucleus {
	t.Helper()
	store, err := nucleus.OpenMemory()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = store.Close() })
	return store
}

func serve(t *testing.T, store *nucleus.Nucleus, trust bool) (url string, stop func()) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	server := pgwire.NewServer((*adabas.Store)(store), pgwire.Options{Trust: trust, DrainTimeout: time.Millisecond, Logger: slog.New(slog.DiscardHandler)})
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { _ = server.Serve(ctx, listener) })
	stop = func() {
		cancel()
		running.Wait()
	}
	t.Cleanup(stop)
	return "postgres://" + listener.Addr().String(), stop
}

// program makes calls as one in COBOL does.
type program struct {
	*testing.T
	*Runtime
	mode string
}

func newProgram(t *testing.T, mode string, locate Locate) program {
	p := program{t, New(locate), mode}
	t.Cleanup(func() { _ = p.Close() })
	return p
}

func bothWays(t *testing.T, mode string, test func(p program)) {
	t.Run("local", func(t *testing.T) {
		store := newStore(t)
		test(newProgram(t, mode, func() (*nucleus.Nucleus, string, error) { return store, "", nil }))
	})
	t.Run("remote", func(t *testing.T) {
		url, _ := serve(t, newStore(t), true)
		test(newProgram(t, mode, func() (*nucleus.Nucleus, string, error) { return nil, url, nil }))
	})
}

func (p program) expect(state sqlerr.State, text string, hosts ...Host) Status {
	p.Helper()
	s := p.Runtime.Run(Call{p.mode, text, hosts, true})
	if s.State != state {
		p.Fatalf("%s: got %s %s, want %s", text, s.State, s.Message, state)
	}
	return s
}

func fixed(text string) Host {
	return Host{Variable: hostvar.Variable{Type: hostvar.Type{Kind: hostvar.Fixed}, Data: []byte(text)}}
}

func zoned(digits string) Host {
	return Host{Variable: hostvar.Variable{Type: hostvar.Type{Kind: hostvar.Zoned}, Data: []byte(digits)}}
}

func area(storage []byte) Host {
	return Host{Variable: hostvar.Variable{Type: hostvar.Type{Kind: hostvar.Area}, Data: storage}}
}

func TestValuesAndCursors(t *testing.T) {
	bothWays(t, "ADABAS", func(p program) {
		p.expect("00000", "CREATE TABLE t (n INTEGER, s CHAR(20))")
		p.expect("00000", "COMMIT")
		p.expect("00000", "INSERT INTO t VALUES (:1, :2)", zoned("10"), fixed("'); DROP TABLE t --"))
		p.expect("00000", "INSERT INTO t VALUES (:1, :2 :3)", zoned("11"), fixed("\xFF"), zoned("q"))
		p.expect("22023", "INSERT INTO t VALUES (:1, NULL)", zoned("  "))
		// As texts, 9 would come after 10.
		// The warning is for ordering by a column that is not selected.
		p.expect("01000", "DECLARE c CURSOR FOR SELECT s FROM t WHERE :1 < :2 ORDER BY n; OPEN c", zoned("9"), zoned("10"))
		text, indicator := fixed("????"), zoned("00")
		if s := p.expect("01004", "FETCH c INTO :1 :2", text, indicator); s.Code != 1 || string(text.Data)+string(indicator.Data) != "'); 20" {
			p.Errorf("fetched %q %q with code %d", text.Data, indicator.Data, s.Code)
		}
		p.expect("22002", "FETCH :1 INTO :2", fixed("C  "), text)
		p.expect("02000", "FETCH c INTO :1", text)
		p.expect("00000", "CLOSE c")
		p.expect("24000", "CLOSE c")
		p.expect("24000", "CLOSE :1", fixed("c'; COMMIT"))
	})
}

func TestAlignedBuffer(t *testing.T) {
	bothWays(t, "IDMS", func(p program) {
		sqlda := make([]byte, headerSize+2*dataOffset)
		p.expect("00000", "CREATE TABLE t (s CHAR(1) NOT NULL, n INTEGER)")
		p.expect("00000", "INSERT INTO t VALUES ('a', 7), ('b', NULL)")
		binary.BigEndian.PutUint32(sqlda[sqln.offset:], 3)
		p.expect("07002", "PREPARE q FROM 'SELECT * FROM t' DESCRIBE USING DESCRIPTOR :1", area(sqlda))
		binary.BigEndian.PutUint32(sqlda[sqln.offset:], 2)
		p.expect("00000", "DESCRIBE q USING DESCRIPTOR :1", area(sqlda))
		second := sqlda[headerSize+dataOffset:]
		second[sqlaln.offset+1], second[sqlnull.offset+1] = 1, 1

		p.expect("00000", "DECLARE c CURSOR FOR q; OPEN c")
		buffer := []byte(strings.Repeat(".", 24))
		const fetch = "FETCH c BULK :1 ROWS :2 USING DESCRIPTOR :3"
		p.expect("22023", fetch, area(buffer), zoned("3"), area(sqlda))
		p.expect("07002", fetch, area(buffer[:8]), zoned("1"), area(sqlda))
		p.expect("00000", fetch, area(buffer), zoned("2"), area(sqlda))
		if want := "a...\x00\x00\x00\x07\x00..." + "b.......\xFF..."; string(buffer) != want {
			p.Errorf("the buffer has %q, want %q", buffer, want)
		}
	})
}

func TestConnectLogsIn(t *testing.T) {
	store := newStore(t)
	admin := newProgram(t, "INVERTA", func() (*nucleus.Nucleus, string, error) { return store, "", nil })
	admin.expect("00000", "CREATE USER anna PASSWORD 'sails'")
	url, _ := serve(t, store, false)
	p := newProgram(t, "ADABAS", func() (*nucleus.Nucleus, string, error) { return nil, url, nil })
	p.expect("28P01", "CONNECT USER :1 PASSWORD :2", fixed("ANNA  "), fixed("oars  "))
	p.expect("00000", "CONNECT USER :1 PASSWORD :2", fixed("ANNA  "), fixed("sails "))
}

// A program must not go on in a new session, as if its transaction were still there.
func TestLostConnectionStaysLost(t *testing.T) {
	store, failure := newStore(t), errors.New("not yet")
	url, stop := serve(t, store, true)
	p := newProgram(t, "IDMS", func() (*nucleus.Nucleus, string, error) { return nil, url, failure })
	p.expect("08001", "COMMIT")
	failure = nil
	p.expect("00000", "CREATE TABLE t (n INTEGER)")
	stop()
	url, _ = serve(t, store, true)
	p.expect("08006", "INSERT INTO t VALUES (1)")
	if s := p.expect("08006", "COMMIT"); s.Code != -5 {
		t.Errorf("the code is %d", s.Code)
	}
	p.expect("01000", "CONNECT TO dictionary")
	p.expect("00000", "COMMIT")
}
