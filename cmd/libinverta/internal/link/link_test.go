package link_test

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/binary"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/adabas/adatcp"
	"github.com/invertadb/inverta/cmd/libinverta/internal/link"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/adawire"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
	"github.com/invertadb/inverta/internal/tlstest"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// twoDatabases returns a store with a file 1 in each.
func twoDatabases(t *testing.T) *adabas.Store {
	store := (*adabas.Store)(nucleustest.Open(t))
	for number := 1; number <= 2; number++ {
		_, err := store.Define(t.Context(), adabas.Definition{Database: number, Number: 1, Table: fdt.MustParse("1,AA,1,A")})
		check(t, err)
	}
	return store
}

// serve starts a server, and makes it the one that INVERTA_SERVER names.
func serve(t *testing.T, store *adabas.Store, config *tls.Config, query string) (stop func()) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	t.Setenv("INVERTA_SERVER", "adatcp://"+listener.Addr().String()+query)
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		if err := adatcp.Serve(ctx, listener, store, adatcp.Options{TLS: config}); err != nil {
			t.Error(err)
		}
	}()
	stop = func() {
		cancel()
		<-ended
	}
	t.Cleanup(stop)
	return stop
}

// expect runs commands such as "N1@2", on ISN 1 of file 1 in that database, and checks their responses.
func expect(t *testing.T, l *link.Link, commands, want string) {
	t.Helper()
	var got []int
	for _, command := range strings.Fields(commands) {
		acb := make(adawire.Classic, adawire.ClassicSize)
		copy(acb[2:], command[:2])
		binary.NativeEndian.PutUint16(acb[8:], uint16(command[3]-'0')<<8|1)
		binary.NativeEndian.PutUint32(acb[12:], 1)
		call := acb.Extend([5][]byte{[]byte("AA."), []byte("x")})
		l.Call(link.User{}, call)
		got = append(got, int(call.Response()))
	}
	if fmt.Sprint(got) != want {
		t.Errorf("%s gives %v, want %s", commands, got, want)
	}
}

func newLink(t *testing.T) (*link.Link, *strings.Builder) {
	messages := new(strings.Builder)
	l := link.New(messages)
	t.Cleanup(l.Close)
	return l, messages
}

func TestEachDatabaseHasItsOwnTransaction(t *testing.T) {
	serve(t, twoDatabases(t), nil, "")
	l, _ := newLink(t)
	expect(t, l, "N1@1 N1@2 ET@0 BT@2 BT@1 L1@1 L1@2 OP@3", "[0 0 0 0 0 0 113 148]")
}

func TestALostTransactionIsNeverReportedAsCommitted(t *testing.T) {
	store := twoDatabases(t)
	stop := serve(t, store, nil, "")
	l, messages := newLink(t)
	expect(t, l, "N1@1", "[0]")
	stop()
	expect(t, l, "L1@1", "[148]")
	serve(t, store, nil, "")
	expect(t, l, "ET@1 L1@1", "[9 113]")
	if !strings.Contains(messages.String(), "is lost") {
		t.Errorf("the link says %q", messages)
	}
}

func TestCertificates(t *testing.T) {
	server, client := tlstest.Pair(t)
	server.ClientAuth = tls.RequireAndVerifyClientCert
	write := func(kind string, data []byte) string {
		path := filepath.Join(t.TempDir(), "file.pem")
		check(t, os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: data}), 0o600))
		return path
	}
	own := client.Certificates[0]
	key, err := x509.MarshalPKCS8PrivateKey(own.PrivateKey)
	check(t, err)
	query := "?sslcert=" + write("CERTIFICATE", own.Certificate[0]) + "&sslkey=" + write("PRIVATE KEY", key)
	store := twoDatabases(t)
	l, _ := newLink(t)

	serve(t, store, server, query)
	expect(t, l, "N1@1", "[148]") // the server's authority is unknown
	serve(t, store, server, query+"&sslrootcert="+write("CERTIFICATE", server.Certificates[0].Certificate[0]))
	expect(t, l, "N1@1", "[0]")
}

// run runs a command with its options on ISN 1 of file 1, after edit has had the control block.
func run(l *link.Link, command, record string, edit func(adawire.Classic)) *adawire.Call {
	acb := make(adawire.Classic, adawire.ClassicSize)
	copy(acb[2:], command[:2])
	copy(acb[34:], command[2:])
	binary.NativeEndian.PutUint16(acb[8:], 1)
	binary.NativeEndian.PutUint32(acb[12:], 1)
	if edit != nil {
		edit(acb)
	}
	call := acb.Extend([5][]byte{[]byte("AA."), []byte(record)})
	l.Call(link.User{}, call)
	return call
}

func TestWhatOPSaidOutlastsALostConnection(t *testing.T) {
	store := twoDatabases(t)
	stop := serve(t, store, nil, "")
	l, _ := newLink(t)
	run(l, "OP", "ACODE=37.", func(acb adawire.Classic) { copy(acb[36:], "ANN") })
	stop()
	expect(t, l, "L1@1", "[148]")
	stop = serve(t, store, nil, "")
	expect(t, l, "N1@1", "[9]")
	run(l, "N1", "\xc1", nil)
	run(l, "CL E", "done", nil)

	expect(t, l, "L1@1", "[0]")
	stop()
	serve(t, store, nil, "")
	expect(t, l, "L1@1 BT@1", "[148 0]")
	if text := run(l, "L1", " ", nil).Buffers[1].Received; string(text) != "A" {
		t.Errorf("the record has %q", text)
	}
	if data := run(l, "REI", "    ", func(acb adawire.Classic) { copy(acb[36:], "ANN") }).Buffers[1].Received; string(data) != "done" {
		t.Errorf("the restart data is %q", data)
	}
}

func TestWhatHasNoEffectIsSaidOnce(t *testing.T) {
	serve(t, twoDatabases(t), nil, "")
	l, messages := newLink(t)
	opened := run(l, "OP", ".", nil)
	run(l, "OP", ".", func(acb adawire.Classic) { acb.TakeOutcome(opened) })
	if messages.Len() > 0 {
		t.Errorf("the link says %q", messages)
	}
	for range 2 {
		run(l, "OP", ".", func(acb adawire.Classic) { binary.NativeEndian.PutUint32(acb[20:], 30) })
		run(l, "L1", " ", func(acb adawire.Classic) { copy(acb[48:], "SECRET  ") })
		run(l, "N1", "x", func(acb adawire.Classic) { copy(acb[56:], "12345678") })
		run(l, "BT", "", nil)
	}
	for _, word := range []string{"time limits", "password", "cipher code"} {
		if strings.Count(messages.String(), word) != 1 {
			t.Errorf("about %s the link says %q", word, messages)
		}
	}
}
